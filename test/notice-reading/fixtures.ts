// Notices about illustrative companies, in the exchanges' layouts. Their figures were worked out apart from the reader.

export const OLD_ISIN = 'XS0000000017';
export const NEW_ISIN = 'XS0000000025';

/** Euronext's present layout, as Markdown. */
export function euronext({
  market = 'Brussels',
  contracts = 'Individual Equity Options (COB & <i>Flex</i> )\tECH, 4EC\nSingle Stock Futures\tEC6',
  isin = OLD_ISIN,
  action = 'Special dividend',
  details = '',
  adjustments = '',
  attachment = '',
} = {}) {
  return `
## CORPORATE ACTION NOTICE

${market} Market

No. CA300611DE2

Issue Date:

11 June 2030

Effective Date:

12 June 2030

**Contracts:**

${contracts}

**Company:** Echo Example NV

**ISIN:** ${isin}

**Corporate action:** ${action}

**Reference:** CA300502DE1

${details && `**Details:** ${details}`}

**Adjustments:** After the close of business on 11 June 2030 the contracts change as follows:

${adjustments}

Euronext runs the Amsterdam, Brussels, Lisbon and Paris markets.

${attachment && `Attachment to Corporate Action Notice No. CA300611DE2\n\n${attachment}`}`;
}

export const GRID = `Individual Equity Options: **ECO**

<b>Expiry</b>\t203006\t203009\t203012
<b>Adjusted lot size</b>\t80\t80\t80
Strike price\tAdjusted strike price\tAdjusted strike price\tAdjusted strike price
8\t10\t10\t10
9.5\t11.88\t\t
10\t\t12.5\t12.5
12\t15\t\t15
14\t\t\t17.5

Individual Equity Options: **40C**

\t203006
Strike price\tAdjusted strike price
9\t11.25
9.1\t11.38`;

/** (10 - 5) / 10 x 5 / 2 = 1.25. */
export const REPAYMENT = euronext({
  market: 'Amsterdam',
  isin: `**Old:** ${OLD_ISIN} **New:** ${NEW_ISIN}`,
  action: 'Capital repayment and share consolidation',
  details:
    'Echo makes a capital repayment of €5.00 per existing share. Every five existing shares become two new shares.',
  adjustments: `- **Cum Event Price:** €10.00
- **Ratio:** 1.25000000

**Options:**

- **Lot Size and Positions:** 80 shares per lot for the O-class **ECO**, with positions from the former **ECH** contract; and 80 shares per lot for the O-class **4OC**, with positions from the former **4EC** contract.

**Futures:**

- **New contract:** EC6 is followed by a standard contract with contract code **EC7**.`,
  attachment: GRID,
});

/** Euronext's older layout, with its Dutch copy. */
export const RIGHTS = `
## CORPORATE ACTION NOTICE

**Amsterdam Market**
**Notice No: CA/2010/77/A**
**ISSUE DATE:**

8 March 2010

**EFFECTIVE DATE:**

10 March 2010

**Individual Equity Options**
**FXT**
**FOX EXAMPLE NV**
**RIGHTS ISSUE**

1. **Background:** Holders of Fox Example NV may buy three new shares at a subscription price of €12.75 per share for every eleven shares held.
2. **ISIN:** ${OLD_ISIN}.

- Cum event price: Fox Example NV Official Closing price on 9 March 2010.

$$\\text{Value of the entitlement per share} = \\frac{\\text{Cum event price} - \\text{€}12.75}{\\frac{11}{3} + 1}$$

**Options:**

- **New Contract:** Shares above the standard lot (100) go to a class with the contract code **FXO**. The contract **FXT** will have the standard lot size.

## CORPORATE ACTION NOTICE

Amsterdamse Markt

Notice No: CA/2010/77/A

UITGIFTE DATUM:
EFFECTIVE DATUM:

8 maart 2010
10 maart 2010

Aandelenopties: FXT

Houders mogen voor elke elf aandelen drie nieuwe aandelen kopen tegen € 12,75. ISIN: ${OLD_ISIN}. De nieuwe klasse krijgt het symbool **FXO**.
`;

export function eurex(measure: string, details: string) {
  return `
eurex circular 042/12

Date: Frankfurt, March 5, 2012

Golf Example AG: Adjustment

It concerns the Eurex option contracts on Golf (GLF) and the futures contract (GLFF).

Ex date will be **March 8, 2012**.

Measure:

${measure}

${details}

Last cum trading day:

March 7, 2012

Affected Products:

GLF, GLFF

ISIN:

The share keeps its ISIN (${OLD_ISIN}).
`;
}

export const CIRCULAR = eurex(
  'Capital increase with subscription rights',
  `Subscription Ratio: 7:2

i.e. seven old shares of Golf entitle to subscribe to two new shares of Golf

Subscription Price:

EUR 18.50

$$R = ((7 / 9) * (1 - (18.50 / \\text{closing auction price}))) + (18.50 / \\text{closing auction price})$$`,
);

/** (26 - 1 - 0.5) / (26 - 1) = 0.98. */
export const RESULTS = `XEUR : Hotel Example SE : Special dividend

Hotel pays a special dividend of EUR 0.50 beside a regular dividend of EUR 1.00.

Closing price: EUR 26,00
R-Factor: 0,98000000

Options:
Adjusted contract size HTL
Current Version 0 contract size 100,0000 --> adjusted Version 1 contract size 102,0408
Version 1: 105.0000 -> Version 2: 107.1429

Adjusted exercise prices:
   1 0 ->    1 1     2400 0 -> 2352 1     2475 1 -> 2426 2
2600 0 -> 2548 1     2800 0 -> 2744 1

Futures:
Adjusted contract size HTLF 100,0000 --> 102,0408

Adjusted daily settlement prices:
HTLF Jun30 26,1234 --> 25,6009
`;

export const stripped = (text: string) => text.replace(/\*\*|<\/?[bi]>|^## |^- /gm, '');

export function wrapped(text: string, width: number) {
  const lines = [''];
  for (const word of text.split(/\s+/)) {
    if (lines.at(-1)!.length + word.length > width) lines.push(word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines.join('\n');
}

const eachRow = (text: string, write: (cells: string[]) => string) =>
  text.replace(/^.*\t.*$/gm, (line) => write(line.split('\t')));

/** Ways of copying a notice that keep all that it says. */
export const FAITHFUL: Record<string, (text: string) => string> = {
  'without markup': stripped,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with non-breaking spaces': (text) => text.replaceAll(' ', '\u00a0'),
  'without empty lines': (text) => text.replace(/\n+/g, '\n'),
  'without spaces at line ends': (text) => text.replace(/[ \t]+$/gm, ''),
  'with a space for each tab': (text) => text.replaceAll('\t', ' '),
  'with four spaces for each tab': (text) => text.replaceAll('\t', '    '),
  'in aligned columns': (text) => eachRow(stripped(text), (cells) => cells.map((cell) => cell.padEnd(24)).join(' ')),
  'in Markdown tables': (text) => eachRow(text, (cells) => `| ${cells.join(' | ')} |`),
  'in HTML tables': (text) => eachRow(text, (cells) => `<tr><td>${cells.join('</td><td>')}</td></tr>`),
  'with its paragraphs wrapped': (text) => text.replace(/^[^\t\n]{60,}$/gm, (line) => wrapped(line, 37)),
};

/** Ways that lose a table's columns. */
export const LOSSY: Record<string, (text: string) => string> = {
  'with white space squeezed': (text) => stripped(text).replace(/[ \t]+/g, ' '),
  'as running text': (text) => wrapped(stripped(text), 72),
  'on one line': (text) => text.replace(/\s+/g, ' '),
  'a word to a line': (text) => stripped(text).replace(/\s+/g, '\n'),
};

/** A PDF with the cells of each line set in columns, and a new page every 60 lines. */
export function pdfOf(text: string) {
  const lines = text.split('\n').filter(Boolean);
  const escape = (cell: string) => cell.replace(/[\\()]/g, '\\$&').replaceAll('€', '\\200');
  const pages = Array.from({ length: Math.ceil(lines.length / 60) || 1 }, (_, page) =>
    lines
      .slice(page * 60, page * 60 + 60)
      .flatMap((line, row) =>
        line
          .split('\t')
          .map((cell, column) => `BT /F 8 Tf ${30 + column * 170} ${800 - row * 12} Td (${escape(cell)}) Tj ET`),
      )
      .join('\n'),
  );
  const objects = [
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, i) => `${4 + i * 2} 0 R`).join(' ')}] >>`,
    '<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica /Encoding /WinAnsiEncoding >>',
    ...pages.flatMap((content, i) => [
      `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 4000 842] /Resources << /Font << /F 3 0 R >> >> /Contents ${5 + i * 2} 0 R >>`,
      `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    ]),
  ];
  let pdf = '%PDF-1.4\n';
  let index = '0000000000 65535 f \n';
  for (const [i, object] of objects.entries()) {
    index += `${String(pdf.length).padStart(10, '0')} 00000 n \n`;
    pdf += `${i + 1} 0 obj\n${object}\nendobj\n`;
  }
  const size = objects.length + 1;
  const end = `xref\n0 ${size}\n${index}trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${pdf.length}\n%%EOF\n`;
  return Buffer.from(pdf + end, 'latin1');
}
