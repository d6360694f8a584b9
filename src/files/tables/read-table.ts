import { certain, Refusal, refuse } from '../../domain/refusal.js';
import { type ByteSource, firstBytes } from '../encoding.js';
import { type Grid, type RawRow, textOf } from './cells.js';
import { type Columns, headingOf, type Values } from './columns.js';
import { Evidence, settle } from './conventions.js';
import { findEncoding } from './decode.js';
import { type Field, noteEvidence, type Step, valueOf } from './fields.js';
import { findHeader } from './header.js';
import type { TableOptions } from './options.js';
import { MAX_PROBLEMS, type Place, problemAt, type TableProblem, TooLarge } from './problems.js';
import { csvGrids } from './read-csv.js';
import { type Listener, readRecords } from './read-records.js';
import { RowWidths } from './row-shape.js';
import { TotalsCheck } from './totals.js';
import { idleOptions, RowNotes } from './unheeded.js';
import type { UnitCurrency } from './unit-currency.js';
import { heedUnits } from './units.js';

export interface TableRow<C extends Columns> extends RawRow {
  values: Values<C>;
}

export interface Table<C extends Columns> {
  rowCount: number;
  /** What was assumed or passed over. Show them to the user, once the rows have been read. */
  warnings: string[];
  /** From the row of units. Nothing is converted, so compare them with the contracts'. */
  currencies: readonly UnitCurrency[];
  has(key: string): boolean;
  /** Reads the file again. Refuses, with every faulty row that it finds, rather than end without one. */
  pages(): AsyncGenerator<TableRow<C>[]>;
  /** The same, one by one. */
  rows(): AsyncGenerator<TableRow<C>>;
  /** Where a cell is and what was written in it, for `problemAt`. */
  placeOf(row: RawRow, key?: string): Place;
}

const PROGRESS_ROWS = 25_000;
const MAX_TOTALS_WARNINGS = 10;

/** Opens CSV, TSV or xlsx, and scans all of it: the last row may settle how the first is read. */
export async function readTable<C extends Columns>(
  source: ByteSource,
  columns: C,
  options: TableOptions = {},
  onScanned?: (rows: number) => void,
): Promise<Table<C>> {
  const { grids, warnings } = await openGrids(source, options);
  const header = await findHeader(grids, columns, options);
  const fields = [...header.places].map(([key, index]): Field => {
    const column = certain(columns[key], 'a column');
    const beside: number[] = [];
    for (let next = index + 1; header.joined.has(next); next++) beside.push(next);
    return { ...column, key, index, beside, evidence: new Evidence(column.type) };
  });
  const placeOf: Table<C>['placeOf'] = ({ number: row, cells }, key) =>
    key === undefined ? { row } : { row, column: headingOf(key), value: textOf(cells[header.places.get(key) ?? -1]) };

  const spelling = fields.filter((field) => 'spellOut' in field);
  const warnOnce = (warning: string): void => void (warnings.includes(warning) || warnings.push(warning));
  function spellOut(row: RawRow, values: Record<string, unknown>, problems: TableProblem[]): void {
    for (const field of spelling) {
      try {
        if (values[field.key] === undefined) continue;
        const spelled = field.spellOut?.(values, warnOnce);
        if (!spelled) continue;
        delete values[field.key];
        for (const key in spelled) if (key in columns) values[key] = spelled[key];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return void problems.push(problemAt(placeOf(row, field.key), error.message));
      }
    }
  }

  const visit = (step: Step, problems: TableProblem[], listener: Listener = {}): AsyncGenerator<TableRow<C>[]> =>
    readRecords({ header, fields, placeOf, spellOut }, step, problems, listener) as AsyncGenerator<TableRow<C>[]>;

  const problems: TableProblem[] = [];
  let rowCount = 0;
  const widths = new RowWidths(header);
  const notes = new RowNotes(header, fields);
  const unitWarnings: string[] = [];
  const currencies: UnitCurrency[] = [];
  let hasTotals = false;
  const scan = visit(noteEvidence, problems, {
    record(row) {
      widths.note(row);
      notes.note(row);
    },
    units: (row) => currencies.push(...heedUnits(row, fields, problems, unitWarnings)),
    totals: () => (hasTotals = true),
  });
  const { maxRows = Infinity } = options;
  for await (const { length } of scan) {
    if ((rowCount += length) > maxRows) throw new TooLarge('ROWS', maxRows);
    const beyond = rowCount % PROGRESS_ROWS;
    if (beyond < length) onScanned?.(rowCount - beyond);
  }
  // A scan that was cut short has not seen all the evidence.
  if (problems.length < MAX_PROBLEMS) {
    const evidence = fields.map((field) => field.evidence);
    problems.push(...widths.problems(), ...settle(evidence, options, header.grid.delimiter));
  }
  // Figures can be added up only now that it is settled how they are written.
  const totals = new TotalsCheck(fields);
  if (hasTotals && problems.length === 0) {
    const adding = visit(valueOf, problems, {
      record: (_, values) => problems.length === 0 && totals.add(values),
      totals: (row) => totals.check(row),
    });
    while (totals.problems.length < MAX_PROBLEMS && !(await adding.next()).done);
    await adding.return(undefined);
    // After a row that cannot be read, the sums are short of it.
    if (problems.length === 0) problems.push(...totals.problems.slice(0, MAX_PROBLEMS));
  }
  if (problems.length > 0) throw new Refusal(problems.sort((a, b) => (a.row ?? 0) - (b.row ?? 0)));

  warnings.push(
    ...header.warnings,
    ...idleOptions(options, header, fields),
    ...unitWarnings,
    ...notes.warnings(),
    ...totals.warnings.slice(0, MAX_TOTALS_WARNINGS),
  );
  async function* pages(): AsyncGenerator<TableRow<C>[]> {
    const found: TableProblem[] = [];
    yield* visit(valueOf, found);
    if (found.length > 0) throw new Refusal(found);
  }
  return {
    rowCount,
    warnings,
    currencies,
    has: (key) => header.places.has(key),
    placeOf,
    pages,
    async *rows() {
      for await (const page of pages()) yield* page;
    },
  };
}

async function openGrids(source: ByteSource, options: TableOptions): Promise<{ grids: Grid[]; warnings: string[] }> {
  const start = (await firstBytes(source, 4)).toString('latin1');
  if (start === '') refuse('INVALID', 'The file is empty.');
  if (start === '%PDF') refuse('INVALID', 'The file is a PDF, not a table. Give CSV, TSV or xlsx.');
  if (start === '\xd0\xcf\x11\xe0') {
    refuse('INVALID', 'The file is an old .xls workbook, or has a password. Save it as plain xlsx or CSV.');
  }
  if (start === 'PK\x03\x04') {
    const { xlsxGrids } = await import('./read-xlsx.js');
    return { grids: await xlsxGrids(source, options), warnings: [] };
  }
  const { name, warnings } = await findEncoding(source, options.encoding);
  return { grids: await csvGrids(source, name, options), warnings };
}
