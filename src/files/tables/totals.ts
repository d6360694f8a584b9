// A row of totals is no record, but a check on the records above it.
import { Decimal, decimal, type DecimalText, roundHalfUp } from '../../domain/decimal.js';
import { Refusal } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { type Cell, fold, isNone, ownCells, type RawRow, textOf } from './cells.js';
import { headingOf } from './columns.js';
import type { Field } from './fields.js';
import { problemAt, type TableProblem } from './problems.js';
import type { Reading } from './reading.js';
import { isUnit } from './units.js';

/** In English and the languages of the venues, and Italian and Spanish. */
const WORD =
  /^((grand|sub|sous|eind|sotto)?(totals?|tota(al|len?|les|li|is|lt|ux)|totalsum)|(gesamt|zwischen|end)?summen?|(ins)?gesamt|(del)?sum|summa|som[am]?|somm[ae]|suma)$/;
const HINT = /tota|s[ou]m|gesamt/i;
/** A spreadsheet's sum of floats is noise beyond these. */
const SUMMED_DIGITS = 12;

/** "Total", "Grand total:", "A1 Total" or "Summe (3 Zeilen)". */
function isTotalLabel(cell: Cell | undefined): boolean {
  if (typeof cell !== 'string' || cell.length < 3 || cell.length > 60 || !HINT.test(cell)) return false;
  const words = cell.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
  return [words[0], words.at(-1)].some((word) => WORD.test(fold(word ?? '')));
}

function readingOf({ type }: Field, cell: Cell): Reading<string> | undefined {
  try {
    return typeof cell === 'object' && cell.kind === 'fault' ? undefined : type.read(cell);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

const isFigure = ({ type }: Field): boolean => type.setting === 'decimal';

/**
 * A label and figures, with nothing that a record would have. So an account, a reference or a company called Total
 * stays a record: its row also has a date, a series or a code.
 */
export function isTotalsRow(row: RawRow, fields: readonly Field[], recordsAbove: number): boolean {
  const cells = ownCells(row);
  const label = cells.findIndex(isTotalLabel);
  if (label < 0) return false;
  const holder = fields.find(({ index }) => index === label);
  if (holder?.isName?.(textOf(cells[label]))) return false;
  const filled = fields.filter((field) => field !== holder && !isNone(cells[field.index]));
  // With no figure to show what it is, a label in a later column is more likely a record that lacks something.
  if (filled.length === 0) return fields.every(({ index }) => index >= label) || !holder || fields.some(isFigure);
  const couldBeRecord = fields.every(({ needs, index }) => needs !== 'value' || row.cells[index]);
  return filled.every((field) => {
    const cell = cells[field.index] ?? '';
    if (isFigure(field)) return true;
    if (field.type.setting === 'dateOrder' && readingOf(field, cell)) return false;
    // A count of rows or a currency may stand in a column of text, but so may a code or an id.
    const text = textOf(cell);
    if (couldBeRecord) return recordsAbove > 0 && text === String(recordsAbove) && !field.isName?.(text);
    return /^[\d.,]+$/.test(text) || isUnit(text);
  });
}

/** The figures of one column over some rows. */
class Tally {
  sum = decimal(0);
  signed = decimal(0);
  least = decimal(Infinity);
  most = decimal(-Infinity);

  add(value: Decimal, signed: Decimal): void {
    [this.sum, this.signed] = [this.sum.plus(value), this.signed.plus(signed)];
    [this.least, this.most] = [Decimal.min(this.least, value), Decimal.max(this.most, value)];
  }
}

/** Holds each row of totals against all the records above it or, as a subtotal, those since the last such row. */
export class TotalsCheck {
  readonly problems: TableProblem[] = [];
  readonly warnings: string[] = [];
  private readonly columns: { field: Field; all: Tally; group: Tally }[];

  constructor(fields: readonly Field[]) {
    this.columns = fields.filter(isFigure).map((field) => ({ field, all: new Tally(), group: new Tally() }));
  }

  add(values: Record<string, unknown>): void {
    for (const { field, all, group } of this.columns) {
      if (values[field.key] === undefined) continue;
      const value = decimal(values[field.key] as DecimalText | number);
      const signed = field.isNegative?.(values) ? value.abs().neg() : value;
      all.add(value, signed);
      group.add(value, signed);
    }
  }

  check(row: RawRow): void {
    const cells = ownCells(row);
    const given = this.columns.filter(({ field: { index } }) => !isNone(cells[index]) && !isTotalLabel(cells[index]));
    if (given.length === 0) {
      const label = quote(textOf(cells.find(isTotalLabel)));
      this.warnings.push(`Row ${row.number}, ${label}, was passed over as a row of totals, with no figure to check.`);
    }
    for (const { field, all, group } of given) {
      const cell = cells[field.index] ?? '';
      const place = { row: row.number, column: headingOf(field.key), value: textOf(cell) };
      const totals = totalsIn(field, cell);
      const sums = [all.sum, all.signed, group.sum, group.signed];
      if (totals.some((total) => sums.some((sum) => addsUp(sum, total, cell)))) continue;
      if (totals.length === 0) {
        const reason = typeof cell === 'object' && cell.kind === 'fault' ? cell.reason : 'It is not a number.';
        this.warnings.push(problemAt(place, `This total was not checked. ${reason}`).message);
        continue;
      }
      const subtotal = group.sum.eq(all.sum) ? '' : `, and those since the last total to ${group.sum.toFixed()}`;
      const message = `This total does not add up: the rows above it come to ${all.sum.toFixed()}${subtotal}.`;
      if (!field.type.whole && totals.some((total) => all.least.lte(total) && all.most.gte(total))) {
        this.warnings.push(problemAt(place, `${message} It was taken for an average.`).message);
      } else this.problems.push(problemAt(place, `${message} Look for a missing row, or correct or remove the total.`));
    }
    for (const column of this.columns) column.group = new Tally();
  }
}

/** What a total may mean. It is no evidence of how its column is written: the records read as they would without it. */
function totalsIn(field: Field, cell: Cell): DecimalText[] {
  if (typeof cell === 'object' && cell.kind === 'fault') return /^-?\d+(\.\d+)?$/.test(cell.text) ? [cell.text] : [];
  const reading = readingOf(field, cell);
  if (!reading || 'value' in reading) return reading ? [reading.value] : [];
  const settled = field.evidence.convention && reading.by[field.evidence.convention];
  return settled ? [settled] : Object.values(reading.by);
}

function addsUp(sum: Decimal, total: DecimalText, cell: Cell): boolean {
  if (sum.eq(total)) return true;
  // Text shows a total to the decimals of its format.
  const shown = /[.,](\d+)\)?-?$/.exec(textOf(cell))?.[1]?.length;
  if (shown === undefined) return false;
  if (typeof cell === 'string') return roundHalfUp(sum, shown) === total;
  const rounded = (value: Decimal): Decimal => value.toSignificantDigits(SUMMED_DIGITS, Decimal.ROUND_HALF_UP);
  return rounded(sum).eq(rounded(decimal(total))) || roundHalfUp(sum, 9) === roundHalfUp(decimal(total), 9);
}
