import type { OutputCell, OutputRow, OutputTable } from './write-columns.js';

/** An array of objects, one a line. Decimals are strings, as most parsers would read a number as a float. */
export async function* writeJson({ columns, batches }: OutputTable): AsyncGenerator<string> {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  const value = (cell: OutputCell, i: number): string =>
    cell === null || columns[i]?.type === 'integer' ? String(cell) : JSON.stringify(String(cell));
  const object = (row: OutputRow): string => `{${row.map((cell, i) => keys[i] + value(cell, i)).join(',')}}`;
  let separator = '\n';
  yield '[';
  for await (const rows of batches) {
    if (rows.length === 0) continue;
    yield separator + rows.map(object).join(',\n');
    separator = ',\n';
  }
  yield '\n]\n';
}
