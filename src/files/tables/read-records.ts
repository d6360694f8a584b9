// One reading of a table, which tells its records from the other rows.
import { Refusal } from '../../domain/refusal.js';
import { ownCells, type RawRow } from './cells.js';
import { EMPTY, type Field, type Step, stepper, valueOf } from './fields.js';
import type { Header } from './header.js';
import { MAX_PROBLEMS, type Place, problemAt, type TableProblem } from './problems.js';
import { shapeProblem } from './row-shape.js';
import { isTotalsRow } from './totals.js';
import { isUnitsRow } from './units.js';

type Values = Record<string, unknown>;
type ReadRow = RawRow & { values: Values };

interface OpenTable {
  header: Header;
  fields: readonly Field[];
  placeOf: (row: RawRow, key: string) => Place;
  spellOut: (row: RawRow, values: Values, problems: TableProblem[]) => void;
}

/** What a reading of the file wants to hear of, besides the values. */
export interface Listener {
  record?(row: RawRow, values: Values): void;
  units?(row: RawRow): void;
  totals?(row: RawRow): void;
}

/** Takes `step` on each cell of each record, and gives the rows until the first problem. */
export async function* readRecords(
  { header, fields, placeOf, spellOut }: OpenTable,
  step: Step,
  problems: TableProblem[],
  listener: Listener,
): AsyncGenerator<ReadRow[]> {
  const steps = fields.map((field) => ({ key: field.key, take: stepper(field, step) }));
  const settled = step === valueOf;
  let [first, records] = [true, 0];

  function readRecord(row: RawRow): Values {
    const values: Values = {};
    const faults = problems.length;
    const misshapen = shapeProblem(row, header);
    if (misshapen) {
      problems.push(misshapen);
      return values;
    }
    for (const { key, take } of steps) {
      try {
        const value = take(row);
        if (settled && value !== EMPTY) values[key] = value;
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        problems.push(problemAt(placeOf(row, key), error.message));
      }
    }
    if (settled && problems.length === faults) spellOut(row, values, problems);
    listener.record?.(row, values);
    return values;
  }

  function readPage(page: readonly RawRow[]): ReadRow[] {
    const rows: ReadRow[] = [];
    for (const row of page) {
      if (!isData(row, header, fields)) continue;
      if (isTotalsRow(row, fields, records)) listener.totals?.(row);
      else if (first && isUnitsRow(row, fields)) listener.units?.(row);
      else {
        records++;
        const values = readRecord(row);
        if (problems.length >= MAX_PROBLEMS) break;
        if (problems.length === 0) rows.push({ number: row.number, cells: row.cells, values });
      }
      first = false;
    }
    return rows;
  }

  for await (const page of header.grid.pages()) {
    yield readPage(page);
    if (problems.length >= MAX_PROBLEMS) return;
  }
}

/** Not a title, an empty row, the header again as at the top of a page, or the lower part of a row of merged cells. */
function isData(row: RawRow, header: Header, fields: readonly Field[]): boolean {
  const { number, cells, merged } = row;
  if (number <= header.row || !ownCells(row).some(Boolean)) return false;
  if (merged && !shapeProblem(row, header)) {
    const filled = fields.flatMap(({ index, beside }) => [index, ...beside]).filter((i) => cells[i]);
    if (filled.length > 0 && filled.every((i) => merged.fromAbove.has(i))) return false;
  }
  return !header.headings.every((heading, i) => heading === cells[i]);
}
