import { certain, Refusal, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { type ByteSource, firstBytes } from '../encoding.js';
import { type Cell, type Grid, type RawRow, textOf } from './cells.js';
import { type Column, type Columns, headingOf, type Values } from './columns.js';
import { DESCRIPTIONS, Evidence, settle } from './conventions.js';
import { findEncoding } from './decode.js';
import { findHeader, type Header } from './header.js';
import type { TableOptions } from './options.js';
import { MAX_PROBLEMS, type Place, problemAt, type TableProblem, TooLarge } from './problems.js';
import { csvGrids } from './read-csv.js';
import type { Reading } from './reading.js';
import { RowWidths, shapeProblem } from './row-shape.js';

export interface TableRow<C extends Columns> extends RawRow {
  values: Values<C>;
}

export interface Table<C extends Columns> {
  rowCount: number;
  /** What was assumed or passed over. Show them to the user. */
  warnings: string[];
  has(key: string): boolean;
  /** Reads the file again. Refuses, with every faulty row that it finds, rather than end without one. */
  rows(): AsyncGenerator<TableRow<C>>;
  /** Where a cell is and what was written in it, for `problemAt`. */
  placeOf(row: RawRow, key?: string): Place;
}

interface Field extends Column<unknown> {
  key: string;
  index: number;
  evidence: Evidence;
  /** Dates, strikes and venues repeat, so most cells are parsed once. */
  remembered: Map<string, Reading<string>>;
}

const REMEMBERED_CELLS = 4096;
const PROGRESS_ROWS = 25_000;
/** What databases and spreadsheets write in a number or date column for "none". */
const NONE = /^(-|–|—|n\/a|null)$/i;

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
    return { ...column, key, index, evidence: new Evidence(column.type), remembered: new Map() };
  });
  const placeOf: Table<C>['placeOf'] = ({ number: row, cells }, key) =>
    key === undefined ? { row } : { row, column: headingOf(key), value: textOf(cells[header.places.get(key) ?? -1]) };

  /** Takes `step` on each cell of each row, and gives the rows until the first problem. */
  async function* visit(step: Step, problems: TableProblem[], widths?: RowWidths): AsyncGenerator<TableRow<C>> {
    for await (const row of header.grid.rows()) {
      if (!isData(row, header)) continue;
      const values: Record<string, unknown> = {};
      const misshapen = shapeProblem(row, header);
      if (misshapen) problems.push(misshapen);
      else widths?.note(row);
      for (const field of misshapen ? [] : fields) {
        try {
          const cell = row.cells[field.index] ?? '';
          const reading = readCell(field, cell);
          if (reading) values[field.key] = step(field, reading, cell, row.number);
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          problems.push(problemAt(placeOf(row, field.key), error.message));
        }
      }
      if (problems.length >= MAX_PROBLEMS) return;
      if (problems.length === 0) yield { number: row.number, cells: row.cells, values: values as Values<C> };
    }
  }

  const problems: TableProblem[] = [];
  let rowCount = 0;
  const widths = new RowWidths(header);
  const scan = visit(noteEvidence, problems, widths);
  const { maxRows = Infinity } = options;
  while (!(await scan.next()).done) {
    if (++rowCount > maxRows) throw new TooLarge('ROWS', maxRows);
    if (rowCount % PROGRESS_ROWS === 0) onScanned?.(rowCount);
  }
  // A scan that was cut short has not seen all the evidence.
  if (problems.length < MAX_PROBLEMS) {
    const evidence = fields.map((field) => field.evidence);
    problems.push(...widths.problems(), ...settle(evidence, options, header.grid.delimiter));
  }
  if (problems.length > 0) throw new Refusal(problems.sort((a, b) => (a.row ?? 0) - (b.row ?? 0)));

  return {
    rowCount,
    warnings: [...warnings, ...header.warnings],
    has: (key) => header.places.has(key),
    placeOf,
    async *rows() {
      const found: TableProblem[] = [];
      yield* visit(valueOf, found);
      if (found.length > 0) throw new Refusal(found);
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
  const { name, assumed } = await findEncoding(source, options.encoding);
  const warning = 'The file is not UTF-8, and was read as Windows-1252. For another code page, give --encoding.';
  return { grids: await csvGrids(source, name, options), warnings: assumed ? [warning] : [] };
}

/** Not a title, an empty row, or the header again as at the top of a page. */
function isData({ number, cells }: RawRow, { row, headings }: Header): boolean {
  return number > row && cells.some(Boolean) && !headings.every((heading, i) => heading === cells[i]);
}

function readCell({ type, needs, remembered }: Field, cell: Cell): Reading<string> | undefined {
  if (typeof cell === 'object') return cell.kind === 'fault' ? refuse('INVALID', cell.reason) : type.read(cell);
  const known = remembered.get(cell);
  if (known) return known;
  if (cell === '' || (type.setting && NONE.test(cell))) {
    return needs === 'value' ? refuse('INVALID', 'A value is needed.') : undefined;
  }
  const reading = type.read(cell);
  if (remembered.size < REMEMBERED_CELLS && cell.length <= 80) remembered.set(cell, reading);
  return reading;
}

type Step = (field: Field, reading: Reading<string>, cell: Cell, row: number) => unknown;

const noteEvidence: Step = ({ key, type, evidence }, reading, cell, row) => {
  if (typeof cell === 'object' && cell.kind === 'date') evidence.noteConverted({ row, column: key, value: cell.text });
  if ('value' in reading) return type.finish(reading.value);
  const [only, other] = Object.values(reading.by);
  if (only !== undefined && other === undefined) type.finish(only);
  evidence.note({ row, column: key, value: textOf(cell) }, reading.by);
};

const valueOf: Step = ({ type, evidence }, reading, cell) => {
  if ('value' in reading) return type.finish(reading.value);
  const convention = certain(evidence.convention, 'a convention');
  const value = reading.by[convention];
  return type.finish(
    value ?? refuse('INVALID', `${quote(textOf(cell))} is not written with ${DESCRIPTIONS[convention]}.`),
  );
};
