import { quote } from '../../domain/text.js';
import { type CellType, headingOf } from './columns.js';
import { DATE_ORDERS, DECIMAL_MARKS, type TableOptions } from './options.js';
import { type Place, problemAt, type TableProblem } from './problems.js';
import type { Convention } from './reading.js';

type Readings = Partial<Record<Convention, string>>;
type Witness = Required<Place> & { by: Readings };

export const SETTINGS = {
  decimal: { flag: '--decimal', subject: 'numbers', conventions: DECIMAL_MARKS },
  dateOrder: { flag: '--date-order', subject: 'dates', conventions: DATE_ORDERS },
} as const;

export const DESCRIPTIONS: Record<Convention, string> = {
  point: 'a decimal point',
  comma: 'a decimal comma',
  dmy: 'the day first',
  mdy: 'the month first',
  ymd: 'the year first',
};

/** What the cells of one column show of how it is written. */
export class Evidence {
  /** The first cell of each sort, so that memory does not grow with the file. */
  readonly witnesses = new Map<string, Witness>();
  convention?: Convention;
  /** What a row of units says. */
  declared?: Convention;
  /** The first of a workbook's own dates that would be another date with day and month swapped. */
  swappable?: Required<Place>;

  constructor(readonly type: CellType<unknown>) {}

  noteConverted(place: Required<Place>): void {
    const [, month = '', day = ''] = place.value.split('-');
    if (day <= '12' && day !== month) this.swappable ??= { ...place, column: headingOf(place.column) };
  }

  note(place: Required<Place>, by: Readings): void {
    let sort = place.value.includes(',') ? ',' : '';
    for (const way in by) sort += by[way as Convention]?.includes('.') ? `${way}.` : way;
    if (!this.witnesses.has(sort)) this.witnesses.set(sort, { ...place, column: headingOf(place.column), by });
  }
}

const witnessesOf = (columns: readonly Evidence[]): Witness[] => columns.flatMap((one) => [...one.witnesses.values()]);

/** Gives each column its convention: the user's, else its unit's, else its own cells', else the other columns'. */
export function settle(columns: readonly Evidence[], options: TableOptions, delimiter?: string): TableProblem[] {
  const problems: TableProblem[] = [];
  for (const column of columns) {
    const { setting } = column.type;
    const own = witnessesOf([column]);
    if (!setting || own.length === 0) continue;
    column.convention = options[setting];
    if (column.convention) continue;

    const { flag, conventions } = SETTINGS[setting];
    // A spreadsheet in another locale converts the dates that fit its own order, wrongly, and leaves the rest as text.
    if (column.swappable) {
      const message = `The column mixes date cells with text such as ${quote(own[0]?.value ?? '')}, so the spreadsheet may have swapped this day and month. If it is right, give ${flag} for the text.`;
      problems.push(problemAt(column.swappable, message));
      continue;
    }
    column.convention = column.declared;
    if (column.convention) continue;
    const fitting = (cells: Witness[]): Convention[] => conventions.filter((one) => cells.every(({ by }) => one in by));
    const possible = fitting(own);
    if (possible.length === 0) {
      problems.push(mixture(own));
      continue;
    }
    const inFile = fitting(witnessesOf(columns.filter(({ type }) => type.setting === setting)));
    const [first, second] = possible.length === 1 ? possible : inFile;
    column.convention = second ? byNature(column, own, delimiter) : first;
    const [doubt] = own;
    if (column.convention || !doubt) continue;
    const choices = possible.map((one) => `${doubt.by[one]} with ${DESCRIPTIONS[one]}`).join(', or ');
    const flags = possible.map((one) => `${flag} ${one}`).join(' or ');
    const message = `${quote(doubt.value)} is ambiguous: ${choices}. Nothing in the file settles it, so give ${flags}.`;
    problems.push(problemAt(doubt, message));
  }
  return problems;
}

/** Numbers that no cell settles, but that have only one sensible reading. */
function byNature({ type }: Evidence, cells: readonly Witness[], delimiter?: string): Convention | undefined {
  if (type.setting !== 'decimal') return undefined;
  // Where commas separate the cells and no number has one, the file is plain CSV and 7.125 is what it seems.
  if (delimiter === ',' && cells.every(({ value }) => !value.includes(','))) return type.whole ? undefined : 'point';
  if (!type.whole) return undefined;
  // 1,250 contracts cannot be 1.25, though 1,000 could be 1.
  const [mark, other] = DECIMAL_MARKS.filter((one) => cells.every(({ by }) => !by[one]?.includes('.')));
  return other ? undefined : mark;
}

function mixture(cells: readonly Witness[]): TableProblem {
  const waysOf = ({ by }: Witness): Convention[] => Object.keys(by) as Convention[];
  const describe = (cell: Witness): string =>
    waysOf(cell)
      .map((one) => DESCRIPTIONS[one])
      .join(' or ');
  const [one, ...rest] = cells.toSorted((a, b) => waysOf(a).length - waysOf(b).length) as [Witness, ...Witness[]];
  const other = rest.find((cell) => waysOf(one).some((way) => !(way in cell.by))) ?? one;
  return problemAt(
    other,
    `${quote(other.value)} has ${describe(other)}, but ${quote(one.value)} in row ${one.row} has ${describe(one)}. Write the column one way.`,
  );
}
