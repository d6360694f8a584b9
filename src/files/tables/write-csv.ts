import { stringify } from 'csv-stringify/sync';
import type { OutputCell, OutputTable } from './write-columns.js';

/** What makes a spreadsheet run a cell. The full-width signs do so in East Asian locales. */
const FORMULA = /^[=+\-@\t\r＝＋－＠]/;

// Quoted too where a spreadsheet that splits on semicolons would start a new cell, which could be a formula.
const OPTIONS = { record_delimiter: '\r\n', quoted_match: /[;\t\r\n]/ };

/** RFC 4180 in UTF-8. Text that looks like a formula gets a leading apostrophe; a negative figure does not. */
export async function* writeCsv({ columns, batches }: OutputTable): AsyncGenerator<string> {
  const isText = columns.map(({ type }) => type === 'text');
  const guard = (cell: OutputCell, i: number): OutputCell =>
    isText[i] && typeof cell === 'string' && FORMULA.test(cell) ? `'${cell}` : cell;
  yield stringify([columns.map(({ name }) => name)], OPTIONS);
  for await (const rows of batches) {
    yield stringify(
      rows.map((row) => row.map(guard)),
      OPTIONS,
    );
  }
}
