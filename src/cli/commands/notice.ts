import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Command } from 'commander';
import { groupBy } from '../../domain/collections.js';
import { Refusal } from '../../domain/refusal.js';
import type { NoticeDraft, NoticeReading, NoticeSource } from '../../files/notice/findings.js';
import { cannotRead, CliError, EXIT, usageError } from '../client/cli-error.js';
import { formatTable, note, print, printJson, type TableCell, warn } from '../client/output.js';
import { saveDraft } from '../client/save-text.js';

interface Options {
  json?: boolean;
  out?: string;
  force?: boolean;
}

const MAX_MIB = 32;
const EXCERPT = 70;

export function addNoticeCommand(program: Command): void {
  program
    .command('notice')
    .description("read an exchange's notice into a draft action")
    .command('read')
    .description('show each value of a Euronext or Eurex notice with its line; needs no server')
    .argument('<file>', 'text, Markdown or a PDF with text; - for standard input')
    .option('-o, --out <file>', 'save the draft, for "exdate action announce"; - prints it alone')
    .option('--force', 'replace the draft file if it exists')
    .option('--json', 'print the draft, its sources and the warnings as JSON')
    .addHelpText(
      'after',
      `
Example:
  exdate notice read notice.pdf --out draft.json
  exdate action announce draft.json

Warnings go to standard error. Exit status: 0 a draft, with or without warnings; 1 not a notice; 2 unusable file.`,
    )
    .action(read);
}

async function read(file: string, { json, out, force }: Options): Promise<void> {
  const reading = await readFile(file);
  const { draft, sources, warnings } = reading;
  if (!draft) throw new CliError(warnings.join('\n'), EXIT.REFUSED);
  if (out !== undefined) await save(draft, out, file, force);
  if (out !== '-') {
    if (json) printJson(reading);
    else print(formatTable(['Field', 'Value', 'Line', 'Read from'], rowsOf(draft, sources)));
  }
  for (const warning of warnings) warn(warning);
  if (out !== undefined && out !== '-')
    note(`Saved the draft as ${out}. Check it, then run: exdate action announce ${out}`);
}

async function readFile(file: string): Promise<NoticeReading> {
  const name = file === '-' ? 'standard input' : file;
  const [{ noticeText }, { readNotice }] = await Promise.all([
    import('../../files/notice/file-text.js'),
    import('../../files/notice/read-notice.js'),
  ]);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of (file === '-' ? process.stdin : createReadStream(file)) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_MIB} MiB`);
      chunks.push(chunk);
    }
  } catch (error) {
    throw cannotRead(name, error);
  }
  try {
    return readNotice(await noticeText(Buffer.concat(chunks)));
  } catch (error) {
    throw error instanceof Refusal ? usageError(`${name}: ${error.message}`) : error;
  }
}

async function save(
  { contracts, publishedTable, ...event }: NoticeDraft,
  out: string,
  source: string,
  force = false,
): Promise<void> {
  const [from, to] = await Promise.all([source, out].map((path) => stat(path).catch(() => undefined)));
  if (from && from.ino === to?.ino && from.dev === to.dev) throw usageError(`${out} is the notice itself.`);
  const input = {
    ...event,
    contracts: contracts.length > 0 ? contracts : undefined,
    // An amendment that leaves the table out keeps the earlier one, where an empty list would erase it.
    publishedTable: publishedTable.length > 0 ? publishedTable : undefined,
  };
  await saveDraft(out, input, force);
}

/** A row for each value, but only one for each contract's table. */
function rowsOf({ publishedTable }: NoticeDraft, sources: readonly NoticeSource[]): TableCell[][] {
  const inTable = ({ field }: NoticeSource): boolean => field.startsWith('publishedTable.');
  const cells = sources.filter(inTable).map((source, index) => ({ source, row: publishedTable[index]! }));
  const tables = groupBy(cells, ({ row }) => {
    const figure = row.adjustedStrike ? 'strike' : row.adjustedLotSize ? 'lot' : 'price';
    return `${row.code ?? 'no code'}: # ${figure}`;
  });
  const summaries = [...tables].map(([name, group]) => ({
    ...group[0]!.source,
    field: 'publishedTable',
    value: name.replace('#', String(group.length)) + (group.length > 1 ? 's' : ''),
  }));
  return [...sources.filter((source) => !inTable(source)), ...summaries].map((one) => [
    one.field,
    one.value,
    one.line,
    excerpt(one),
  ]);
}

/** The part of a long line that shows the value. */
function excerpt({ text, value }: NoticeSource): string {
  const line = text.replace(/\*\*|<\/?[bi]>/g, '').replace(/\s+/g, ' ');
  if (line.length <= EXCERPT) return line;
  const shown = value.length > 2 ? line.indexOf(value) : -1;
  const at = shown >= 0 ? shown : line.search(/\d|\b(?:new|every|each)\b/);
  const start = Math.max(0, Math.min(at - EXCERPT / 2, line.length - EXCERPT));
  return `${start > 0 ? '…' : ''}${line.slice(start, start + EXCERPT)}${start + EXCERPT < line.length ? '…' : ''}`;
}
