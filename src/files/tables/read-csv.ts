import { pipeline, Readable } from 'node:stream';
import { type CsvError, parse } from 'csv-parse';
import type { ByteSource } from '../encoding.js';
import { type Grid, type RawRow, tidy } from './cells.js';
import { decode } from './decode.js';
import { DELIMITERS, type TableOptions } from './options.js';
import { refuseAt } from './problems.js';

const MAX_ROW_CHARACTERS = 1_000_000;
const OPEN_QUOTE = 'A quotation mark opens a cell and is not closed at its end.';

/** The text split at each delimiter that it may have. The header shows which is right. */
export async function csvGrids(source: ByteSource, encoding: string, options: TableOptions): Promise<Grid[]> {
  let start = '';
  for await (const text of decode(source, encoding)) if ((start += text).length > 100) break;
  // Excel hides this line, so it has no row number.
  const [sepLine = '', declared] = /^"?sep=([^\r\n"])"?[,;\t ]{0,80}(?:\r\n|\r|\n)/i.exec(start) ?? [];
  const known = options.delimiter ? DELIMITERS[options.delimiter] : declared;
  return (known ? [known] : Object.values(DELIMITERS)).map((delimiter) => ({
    delimiter,
    rows: () => csvRows(after(sepLine.length, decode(source, encoding)), delimiter),
  }));
}

async function* after(count: number, texts: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const text of texts) {
    if (text.length > count) yield text.slice(count);
    count = Math.max(0, count - text.length);
  }
}

async function* csvRows(texts: AsyncIterable<string>, delimiter: string): AsyncGenerator<RawRow> {
  let fault: { row: number; code?: string } | undefined;
  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    trim: delimiter !== '\t',
    max_record_size: MAX_ROW_CHARACTERS,
    // A thrown error would discard the rows before it that are parsed but not yet read.
    skip_records_with_error: true,
    on_skip: (error: CsvError | undefined) => {
      if (!fault) parser.push((fault = { row: parser.info.records + 1, code: error?.code }));
      return undefined;
    },
  });
  // A failure of the source reaches the loop below through the parser.
  pipeline(Readable.from(texts, { highWaterMark: 1 }), parser, () => {});
  let number = 0;
  for await (const record of parser as AsyncIterable<string[] | NonNullable<typeof fault>>) {
    if (!Array.isArray(record)) {
      const tooLong = `The row is longer than ${MAX_ROW_CHARACTERS} characters. Look for an unclosed quotation mark.`;
      refuseAt({ row: record.row }, record.code === 'CSV_MAX_RECORD_SIZE' ? tooLong : OPEN_QUOTE);
    }
    number++;
    // A stray quotation mark would otherwise swallow the rows up to the next one.
    if (record.some((text) => text[0] === '"' && /[\r\n]/.test(text))) refuseAt({ row: number }, OPEN_QUOTE);
    yield { number, cells: record.map(cellOf) };
  }
}

/** Undoes the two ways of keeping a spreadsheet from interpreting text: '=text and ="text". */
function cellOf(raw: string): string {
  // Some Windows programs end a file with Ctrl-Z.
  const text = raw === '\x1a' ? '' : tidy(raw);
  if (text[0] === "'" && /^'[=+\-@\t\r＝＋－＠]/.test(text)) return text.slice(1);
  return text[0] === '=' ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
