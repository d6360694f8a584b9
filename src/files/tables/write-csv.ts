import type { OutputCell, OutputRow, OutputTable } from './write-columns.js';

/** What makes a spreadsheet run a cell. The full-width signs do so in East Asian locales. */
const FORMULA = /^[=+\-@\t\r＝＋－＠]/;

// Quoted too where a spreadsheet that splits on semicolons would start a new cell, which could be a formula.
const NEEDS_QUOTES = /[",;\t\r\n]/;

function asText(cell: OutputCell): OutputCell {
  if (typeof cell !== 'string') return cell;
  const text = FORMULA.test(cell) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** RFC 4180 in UTF-8. Text that looks like a formula gets a leading apostrophe; a negative figure does not. */
export async function* writeCsv({ columns, batches }: OutputTable): AsyncGenerator<string> {
  const isText = columns.map(({ type }) => type === 'text');
  const lineOf = (row: OutputRow): string => `${row.map((cell, i) => (isText[i] ? asText(cell) : cell)).join()}\r\n`;
  yield `${columns.map(({ name }) => asText(name)).join()}\r\n`;
  for await (const rows of batches) yield rows.map(lineOf).join('');
}
