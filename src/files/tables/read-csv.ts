import { pipeline, Readable } from 'node:stream';
import { type CsvError, parse } from 'csv-parse';
import type { ByteSource } from '../encoding.js';
import { type Grid, type RawRow, tidy } from './cells.js';
import { decode } from './decode.js';
import { DELIMITERS, type TableOptions } from './options.js';
import { refuseAt } from './problems.js';

const MAX_ROW_CHARACTERS = 1_000_000;
/** From here on it is left to the parser to judge a row's length. */
const LONG_LINE = MAX_ROW_CHARACTERS / 10;
/** Anything but the visible ASCII characters, or ' or =. */
const UNTIDY = /[^!-&(-<>-~]/;
const TOO_LONG = `The row is longer than ${MAX_ROW_CHARACTERS} characters. Look for an unclosed quotation mark.`;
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
    pages: () => splitRows(after(sepLine.length, decode(source, encoding)), delimiter),
  }));
}

async function* after(count: number, texts: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const text of texts) {
    if (text.length > count) yield text.slice(count);
    count = Math.max(0, count - text.length);
  }
}

/** Text with no quotation mark only needs splitting, which is far quicker. At the first, the parser takes over. */
async function* splitRows(texts: AsyncGenerator<string>, delimiter: string): AsyncGenerator<RawRow[]> {
  let [rest, number] = ['', 0];
  const rowOf = (line: string): RawRow => {
    const cells = split(line, delimiter);
    return { number: ++number, cells: UNTIDY.test(line) ? cells.map(cellOf) : cells };
  };
  for await (const next of texts) {
    const text = rest + next;
    // A return at the end may be half of a line break.
    const lines = text.split(text.includes('\r') ? /\r\n|\n|\r(?!$)/ : '\n');
    if (next.includes('"') || lines.some(({ length }) => length > LONG_LINE)) {
      yield* parseRows(startingWith(text, texts), delimiter, number);
      return;
    }
    rest = lines.pop() ?? '';
    yield lines.map(rowOf);
  }
  if (rest !== '') yield [rowOf(rest)];
}

/** As `line.split` would, which is slow on many short lines. */
function split(line: string, delimiter: string): string[] {
  const cells: string[] = [];
  let start = 0;
  for (let end; (end = line.indexOf(delimiter, start)) >= 0; start = end + 1) cells.push(line.slice(start, end));
  cells.push(line.slice(start));
  return cells;
}

async function* startingWith(first: string, others: AsyncIterable<string>): AsyncGenerator<string> {
  yield first;
  yield* others;
}

async function* parseRows(texts: AsyncIterable<string>, delimiter: string, above: number): AsyncGenerator<RawRow[]> {
  let fault: { code?: string } | undefined;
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
      if (!fault) parser.push((fault = { code: error?.code }));
      return undefined;
    },
  });
  // A failure of the source reaches the loop below through the parser.
  pipeline(Readable.from(texts, { highWaterMark: 1 }), parser, () => {});
  const page: RawRow[] = [];
  let number = above;
  for await (const record of parser as AsyncIterable<string[] | NonNullable<typeof fault>>) {
    number++;
    // A stray quotation mark would otherwise swallow the rows up to the next one.
    if (!Array.isArray(record) || record.some((text) => text[0] === '"' && /[\r\n]/.test(text))) {
      yield page;
      refuseAt({ row: number }, 'code' in record && record.code === 'CSV_MAX_RECORD_SIZE' ? TOO_LONG : OPEN_QUOTE);
    }
    page.push({ number, cells: record.map(cellOf) });
    if (parser.readableLength === 0) yield page.splice(0);
  }
  yield page;
}

/** Undoes the two ways of keeping a spreadsheet from interpreting text: '=text and ="text". */
function cellOf(raw: string): string {
  const text = tidy(raw);
  // Some Windows programs end a file with Ctrl-Z.
  if (text === '\x1a') return '';
  if (text[0] === "'" && /^'[=+\-@\t\r＝＋－＠]/.test(text)) return text.slice(1);
  return text[0] === '=' ? (/^="([^"]*)"$/.exec(text)?.[1] ?? text) : text;
}
