/** Only `text` holds what users typed. The others are trusted to be what they say. */
export type ColumnType = 'text' | 'date' | 'integer' | 'decimal';

export interface OutputColumn {
  name: string;
  type: ColumnType;
}

/** Decimals are text in plain notation and dates YYYY-MM-DD, so nothing is rounded on the way out. */
export type OutputCell = string | number | null;
export type OutputRow = readonly OutputCell[];

export interface OutputTable {
  /** Letters, digits and dashes: it names the sheets of a workbook. */
  name: string;
  columns: readonly OutputColumn[];
  /** Read once, and no faster than the output is taken. */
  batches: AsyncIterable<readonly OutputRow[]>;
}
