import { distinct } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import { codesAt, shapeOf } from './codes.js';
import { type Contracts, PRODUCT } from './contracts.js';
import { EXPIRY, parseExpiry } from './dates.js';
import type { Findings, Found } from './findings.js';
import { NUMBER, parseNumber } from './numbers.js';
import type { Passage } from './passage.js';
import { pattern } from './pattern.js';
import { readStrikeGrid } from './strike-grid.js';
import type { TableRow } from './table-check.js';

const HEADING = pattern`${PRODUCT} ?:`;
const PRICE_ROW = pattern`(?<at>${EXPIRY}) (?<old>${NUMBER}) (?<price>${NUMBER})(?! (?!${EXPIRY})\d)`;
const OTHER_FIGURES = pattern`Equali[sz]ation|Fair value`;
const MAX_CODES = 20;

/** The tables that follow a Euronext notice, one for each heading that names contracts. */
export function readAttachment(
  text: Passage,
  contracts: Contracts,
  ratio: DecimalText | undefined,
  findings: Findings,
): TableRow[] {
  const known = distinct(
    [...contracts.values()].flatMap((one) =>
      [one.code, one.adjustedCode, one.successorCode].map((code) => code?.value),
    ),
  );
  const headings = text.find(HEADING, 500);
  if (headings.length === 0) findings.warn('The attachment names no contract, so it is not read.', text.lineAt(0));
  return headings.flatMap(({ end, groups, line }, index) => {
    const block = text.slice(end, headings[index + 1]?.start);
    const codes = codesAt(text, end)
      .slice(0, MAX_CODES)
      .map((code) => knownCode(code, known, findings));
    if (block.slice(0, 400).has(OTHER_FIGURES)) {
      return findings.warn('Tables of equalisation amounts and fair values are not read. Import this one.', line) ?? [];
    }
    const rows = groups.future ? readPrices(block) : readStrikeGrid(block, ratio, findings);
    if (rows.length === 0 || codes.length === 0) findings.warn('The table under this heading could not be read.', line);
    return codes.flatMap((code) => rows.map((one) => ({ ...one, row: { code, ...one.row } })));
  });
}

function knownCode({ value, line }: Found, known: readonly string[], findings: Findings): string {
  if (known.includes(value)) return value;
  const [alike, another] = known.filter((code) => shapeOf(code) === shapeOf(value));
  if (alike && !another) findings.warn(`The table is headed "${value}", which is read as the notice's ${alike}.`, line);
  else findings.warn(`The table is headed "${value}", a code that the notice does not name.`, line);
  return alike && !another ? alike : value;
}

function readPrices(block: Passage): TableRow[] {
  return block.find(PRICE_ROW).flatMap(({ groups: { at = '', old = '', price = '' }, line }) => {
    const [oldPrice, referencePrice] = [parseNumber(old), parseNumber(price)];
    const priced = oldPrice && referencePrice && price.includes('.');
    return priced ? { row: { expiryMonth: parseExpiry(at), referencePrice }, oldPrice, line } : [];
  });
}
