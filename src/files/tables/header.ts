import { Refusal, refuse } from '../../domain/refusal.js';
import { listSome, quote } from '../../domain/text.js';
import { fold, type Grid, ownCells, type RawRow, textOf } from './cells.js';
import { type Columns, headingOf } from './columns.js';
import { isLookalike } from './lookalike.js';
import type { TableOptions } from './options.js';
import { problemAt, type TableProblem } from './problems.js';

/** Titles and notes may fill this many rows above the header. */
const SEARCHED_ROWS = 50;

export interface Header {
  grid: Grid;
  row: number;
  headings: string[];
  /** Its cells, with the empty ones at its end. */
  width: number;
  /** Where each column that the file has stands. */
  places: Map<string, number>;
  /** The cells that only continue a merged heading. */
  joined: ReadonlySet<number>;
  warnings: string[];
}

interface Candidate {
  grid: Grid;
  row?: RawRow;
  /** The column that each cell of the row names. */
  keys: (string | undefined)[];
  score: number;
  above: RawRow[];
  fault?: Refusal;
}

/** Finds the sheet or delimiter, and the row, that name the most columns. */
export async function findHeader(grids: readonly Grid[], columns: Columns, options: TableOptions): Promise<Header> {
  const ignored = new Set(options.ignoreColumns?.map(fold));
  const names = new Map<string, string>();
  for (const [key, { aliases }] of Object.entries(columns)) for (const alias of aliases) names.set(fold(alias), key);
  for (const key of Object.keys(columns)) names.set(fold(key), key);
  for (const name of ignored) names.delete(name);

  const candidates: Candidate[] = [];
  for (const grid of chosenSheets(grids, options.sheet)) candidates.push(await bestRow(grid, names));
  const [best, ...rest] = candidates.sort((a, b) => b.score - a.score);
  if (!best?.row) {
    const wanted = Object.keys(columns).map(headingOf).join(', ');
    throw (
      candidates.find(({ fault }) => fault)?.fault ??
      new Refusal([
        {
          code: 'INVALID',
          message: `The file has no header row with a known heading. Its columns should be among: ${wanted}.`,
        },
      ])
    );
  }
  const warnings: string[] = [];
  if (best.grid.sheet && rest.length > 0) {
    const sheets = (some: Candidate[]): string => listSome(some.map(({ grid }) => quote(grid.sheet?.name ?? '')));
    const complete = ({ keys }: Candidate): boolean => missingFrom(keys, columns).length === 0;
    const rivals = rest.filter((one) => one.score === best.score || (one.score > 1 && complete(one)));
    if (rivals.length > 0) {
      refuse('INVALID', `Several sheets hold such a table: ${sheets([best, ...rivals])}. Choose one with --sheet.`);
    }
    warnings.push(`Read the sheet ${sheets([best])}, and not ${sheets(rest)}.`);
  }
  const hidden =
    options.sheet === undefined ? grids.flatMap(({ sheet }) => (sheet?.hidden ? quote(sheet.name) : [])) : [];
  if (hidden.length > 0) warnings.push(`Hidden sheets were not read: ${listSome(hidden)}.`);
  const headings = new Set(best.row.cells.map((cell) => fold(textOf(cell))));
  const idle = options.ignoreColumns?.filter((name) => name !== '' && !headings.has(fold(name))) ?? [];
  if (idle.length > 0)
    warnings.push(`--ignore-columns names what the file does not have: ${listSome(idle.map(quote))}.`);
  return checkHeader(best, best.row, columns, ignored, warnings);
}

function chosenSheets(grids: readonly Grid[], wanted: string | undefined): readonly Grid[] {
  if (wanted === undefined) return grids.filter(({ sheet }) => !sheet?.hidden);
  if (!grids[0]?.sheet) refuse('INVALID', 'The file is not a workbook, so it has no sheets. Leave out --sheet.');
  const named = grids.find(({ sheet }) => sheet?.name.toLowerCase() === wanted.toLowerCase());
  const names = grids.map(({ sheet }) => quote(sheet?.name ?? ''));
  return [
    named ??
      grids[Number(wanted) - 1] ??
      refuse('INVALID', `There is no sheet ${quote(wanted)}. The workbook has ${listSome(names, 20)}.`),
  ];
}

async function bestRow(grid: Grid, names: ReadonlyMap<string, string>): Promise<Candidate> {
  let best: Candidate = { grid, keys: [], score: 0, above: [] };
  const seen: RawRow[] = [];
  try {
    for await (const page of grid.pages()) {
      for (const row of page) {
        if (ownCells(row).every((cell) => cell === '')) continue;
        const keys = row.cells.map((cell) => names.get(fold(textOf(cell))));
        const score = new Set(keys.filter(Boolean)).size;
        if (score > best.score) best = { grid, row, keys, score, above: [...seen] };
        if (seen.push(row) === SEARCHED_ROWS) return best;
      }
    }
  } catch (error) {
    // Under the wrong delimiter good quoting looks broken. Under the right one, the scan meets the fault again.
    if (!(error instanceof Refusal) || grid.sheet) throw error;
    best.fault = error;
  }
  return best;
}

function missingFrom(keys: Candidate['keys'], columns: Columns): string[] {
  return Object.keys(columns).filter((key) => columns[key]?.needs !== 'nothing' && !keys.includes(key));
}

function checkHeader(
  { grid, keys, above }: Candidate,
  { number: row, cells, merged }: RawRow,
  columns: Columns,
  ignored: ReadonlySet<string>,
  warnings: string[],
): Header {
  const headings = cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1).map(textOf);
  const absent = Object.entries(columns).filter(([key, { alternative }]) => !alternative && !keys.includes(key));
  const missing = new Set(missingFrom(keys, columns));
  const places = new Map<string, number>();
  const problems: TableProblem[] = [];
  const unknown: string[] = [];
  const joined = merged?.joined ?? new Set<number>();
  for (const [index, value] of headings.entries()) {
    const [key, cell] = [keys[index], cells[index]];
    if (joined.has(index)) continue;
    if (typeof cell === 'object' && cell.kind === 'fault' && value === '=') {
      problems.push(problemAt({ row }, cell.reason));
    } else if (key) {
      const twin = headings[places.get(key) ?? -1];
      const message = `${quote(twin ?? '')} and ${quote(value)} both name this column. Remove one.`;
      if (twin) problems.push(problemAt({ row, column: headingOf(key), value }, message));
      places.set(key, index);
    } else if (value !== '' && !ignored.has(fold(value))) {
      const [meant] = absent.find(([name, { aliases }]) => isLookalike(value, headingOf(name), aliases)) ?? [];
      if (!meant) {
        unknown.push(quote(value));
        continue;
      }
      missing.delete(meant);
      const message = `The heading ${quote(value)} looks like ${headingOf(meant)}. Rename it, or name it in --ignore-columns.`;
      problems.push(problemAt({ row, column: headingOf(meant), value }, message));
    }
  }
  for (const key of missing) problems.push(problemAt({ row, column: headingOf(key) }, 'The header lacks this column.'));
  // A row of figures as wide as the table is data, which would otherwise be lost as a title.
  const stray = above.find(
    (one) =>
      ownCells(one).filter(Boolean).length >= Math.max(3, places.size - 2) &&
      ownCells(one).filter((cell) => /\d/.test(textOf(cell))).length >= 3,
  );
  if (stray) problems.push(problemAt({ row: stray.number }, `This looks like data, above the header in row ${row}.`));
  if (problems.length > 0) throw new Refusal(problems.slice(0, 20));
  if (unknown.length > 0) warnings.push(`These columns are not known and were not read: ${listSome(unknown, 20)}.`);
  return { grid, row, headings, width: cells.length, places, joined, warnings };
}
