import { posix } from 'node:path';
import type { ByteSource } from '../encoding.js';
import { type Cell, type Grid, type RawRow } from './cells.js';
import type { TableOptions } from './options.js';
import { type Archive, damaged, openArchive } from './xlsx-archive.js';
import { numberCell, type NumberFormat, numberFormat, storedText } from './xlsx-cells.js';

interface Workbook {
  archive: Archive;
  strings: string[];
  formats: NumberFormat[];
  date1904: boolean;
}

const MAX_COLUMNS = 16_384;

/**
 * The sheets of a workbook. ExcelJS is no use here: it either loads every cell at once, or streams the parts in the
 * archive's order, which may bring a sheet before its date system and its strings.
 */
export async function xlsxGrids(source: ByteSource, options: TableOptions): Promise<Grid[]> {
  const archive = await openArchive(source, options.maxUnpackedBytes);
  const parts: { id?: string; type: string; path: string }[] = [];
  await archive.read('xl/_rels/workbook.xml.rels', {
    open(name, { Id: id, Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      parts.push({ id, type: posix.basename(Type), path: posix.resolve('/xl', Target).slice(1) });
    },
  });
  const pathOf = (wanted: string): string | undefined =>
    parts.find(({ type, path }) => type === wanted && archive.has(path))?.path;
  const book: Workbook = {
    archive,
    strings: await readStrings(archive, pathOf('sharedStrings')),
    formats: await readFormats(archive, pathOf('styles')),
    date1904: false,
  };
  const grids: Grid[] = [];
  await archive.read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') book.date1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = parts.find((one) => one.id === id && one.type === 'worksheet');
      const sheet = { name: attributes.name ?? '', hidden: (attributes.state ?? 'visible') !== 'visible' };
      if (part) grids.push({ sheet, rows: () => sheetRows(book, part.path) });
    },
  });
  return grids;
}

/** Gathers the text of <t> and <v> elements, but not the pronunciation guides under <rPh>. */
class TextRuns {
  private value = '';
  private inside = false;
  private guide = false;

  mark(name: string, open: boolean): void {
    if (name === 't' || name === 'v') this.inside = open;
    else if (name === 'rPh') this.guide = open;
  }

  add(text: string): void {
    if (this.inside && !this.guide) this.value += text;
  }

  take(): string {
    const { value } = this;
    this.value = '';
    return value;
  }
}

async function readStrings(archive: Archive, path?: string): Promise<string[]> {
  const strings: string[] = [];
  if (!path) return strings;
  const runs = new TextRuns();
  await archive.read(path, {
    open: (name) => runs.mark(name, true),
    text: (text) => runs.add(text),
    close: (name) => (name === 'si' ? strings.push(storedText(runs.take())) : runs.mark(name, false)),
  });
  return strings;
}

async function readFormats(archive: Archive, path?: string): Promise<NumberFormat[]> {
  const formats: NumberFormat[] = [];
  if (!path) return formats;
  const codes = new Map<string | undefined, string | undefined>();
  let inCellFormats = false;
  await archive.read(path, {
    open(name, { numFmtId, formatCode }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      if (name === 'cellXfs') inCellFormats = true;
      if (name === 'xf' && inCellFormats) formats.push(numberFormat(Number(numFmtId), codes.get(numFmtId)));
    },
    close: (name) => (inCellFormats &&= name !== 'cellXfs'),
  });
  return formats;
}

async function* sheetRows(book: Workbook, path: string): AsyncGenerator<RawRow> {
  const done: RawRow[] = [];
  const runs = new TextRuns();
  let row: RawRow = { number: 0, cells: [] };
  let cell: Record<string, string> = {};
  let formula = false;
  const pieces = book.archive.stream(path, {
    open(name, attributes) {
      if (name === 'row') row = { number: Number(attributes.r) || row.number + 1, cells: [] };
      else if (name === 'c') [cell, formula] = [attributes, false];
      else if (name === 'f') formula = true;
      else runs.mark(name, true);
    },
    text: (text) => runs.add(text),
    close(name) {
      if (name === 'row') done.push(row);
      if (name !== 'c') return runs.mark(name, false);
      const column = cell.r ? columnOf(cell.r) : row.cells.length;
      const value = cellOf(book, cell, runs.take(), formula);
      if (value === '' && cell.r) return;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = value;
    },
  });
  while (!(await pieces.next()).done) yield* done.splice(0);
}

function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = column * 26 + reference.charCodeAt(i) - 64;
  return column >= 1 && column <= MAX_COLUMNS ? column - 1 : damaged();
}

function cellOf(book: Workbook, { t: type, s: style }: Record<string, string>, stored: string, formula: boolean): Cell {
  if (stored.trim() === '') {
    const reason = 'The formula has no saved result. Open the workbook in a spreadsheet and save it.';
    return formula && type !== 'str' ? { kind: 'fault', text: '=', reason } : '';
  }
  switch (type) {
    case 's':
      return book.strings[Number(stored)] ?? damaged();
    case 'str':
    case 'inlineStr':
    case 'd':
      return storedText(stored);
    case 'b':
      return stored === '1' ? 'TRUE' : 'FALSE';
    case 'e':
      return { kind: 'fault', text: stored, reason: 'The cell holds a spreadsheet error.' };
    default:
      return numberCell(stored, book.formats[Number(style ?? 0)] ?? {}, book.date1904);
  }
}
