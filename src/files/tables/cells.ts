import type { BusinessDate } from '../../domain/business-date.js';

/** A workbook's cell that is not text. `text` is how a message shows it. */
export type TypedCell =
  | { kind: 'number'; text: string; date1904: boolean }
  | { kind: 'date'; text: BusinessDate; showsDay: boolean }
  | { kind: 'fault'; text: string; reason: string };

/** Text is trimmed, and an empty cell is ''. */
export type Cell = string | TypedCell;

export interface RawRow {
  /** As a spreadsheet numbers it. */
  number: number;
  /** A merged value stands in every cell that it covers. */
  cells: Cell[];
  merged?: {
    /** Each merged value in its first cell only. */
    own: Cell[];
    /** The columns that continue the cell to their left. */
    joined: ReadonlySet<number>;
    /** The columns that continue the cell above. */
    fromAbove: ReadonlySet<number>;
  };
  /** By column, why a value may be wrong. */
  doubts?: Map<number, string>;
}

/** The cells that were written in this row, and not just covered from another cell. */
export function ownCells({ cells, merged }: RawRow): Cell[] {
  return merged?.own ?? cells;
}

/** Empty, or what databases and spreadsheets write in a number or date column for "none". */
export function isNone(cell: Cell | undefined): boolean {
  return typeof cell !== 'object' && /^(-|–|—|n\/a|null)?$/i.test(cell ?? '');
}

/** One way to see a file as rows: a sheet of a workbook, or text split at one delimiter. */
export interface Grid {
  sheet?: { name: string; hidden: boolean };
  delimiter?: string;
  /** The rows, as many at a time as are at hand. */
  pages(): AsyncIterable<RawRow[]>;
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'object' ? cell.text : (cell ?? '');
}

/** Drops the padding and the invisible marks that pasting brings along. */
export function tidy(text: string): string {
  if (!/[^ -~]/.test(text)) return text.trim();
  return text
    .replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .normalize()
    .trim();
}

/** Letters and digits alone, so that case, accents, spacing and punctuation do not tell two names apart. */
export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
