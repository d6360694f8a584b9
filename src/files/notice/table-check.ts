import type { PublishedRow } from '../../adjustment/action.js';
import { decimal, type DecimalText, roundHalfUp } from '../../domain/decimal.js';
import type { Findings } from './findings.js';
import type { Line } from './passage.js';

export interface TableRow {
  row: PublishedRow;
  line: Line;
  /** A future's settlement price before the action, which the row itself has no place for. */
  oldPrice?: DecimalText;
}

/** Tables drop trailing zeros, so a figure is compared at its own decimals, and at two or more. */
function expected(before: DecimalText, after: DecimalText, ratio: DecimalText): DecimalText {
  return roundHalfUp(decimal(before).times(ratio), Math.max(2, decimal(after).decimalPlaces()));
}

export function fitsRatio(before: DecimalText, after: DecimalText, ratio: DecimalText): boolean {
  return expected(before, after, ratio) === after;
}

const MOST_NAMED = 10;

/** A cell that does not follow from the ratio stays as published, and is reported. */
export function checkTable(rows: readonly TableRow[], ratio: DecimalText, findings: Findings): void {
  let faults = 0;
  const report = (what: string, published: string, sum: string, line: Line): void => {
    if (++faults <= MOST_NAMED) findings.warn(`The table gives ${published} for ${what}, but ${sum}.`, line);
  };
  for (const { row, line, oldPrice } of rows) {
    const [before, after] = row.strike ? [row.strike, row.adjustedStrike] : [oldPrice, row.referencePrice];
    const lepo = before === '0.01' && after === before;
    if (before && after && !lepo && !fitsRatio(before, after, ratio)) {
      const sum = `${before} x ${ratio} is ${expected(before, after, ratio)}`;
      report(`the ${row.strike ? 'strike' : 'price'} ${before}`, after, sum, line);
    }
    if (row.lotSize && row.adjustedLotSize) {
      const lot = roundHalfUp(decimal(row.lotSize).div(ratio), decimal(row.adjustedLotSize).isInteger() ? 0 : 4);
      if (lot !== row.adjustedLotSize)
        report(`the lot ${row.lotSize}`, row.adjustedLotSize, `${row.lotSize} / ${ratio} is ${lot}`, line);
    }
  }
  if (faults > MOST_NAMED)
    findings.warn(`${faults} figures in the table do not follow from the ratio ${ratio}. Check the ratio.`);
}
