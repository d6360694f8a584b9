import type { ByteSource } from '../encoding.js';
import { type Cell, type Grid, type RawRow } from './cells.js';
import type { TableOptions } from './options.js';
import { type Archive, damaged, openArchive, relationshipsOf } from './xlsx-archive.js';
import { numberCell, type NumberFormat, numberFormat, storedText } from './xlsx-cells.js';
import { type Calculation, calculationOf, doubtOf, isOn, uncalculated } from './xlsx-formulas.js';
import { lettersOf } from './xlsx-letters.js';
import { columnOf, merger, type Range, rangeOf } from './xlsx-ranges.js';

interface Workbook {
  archive: Archive;
  strings: string[];
  formats: NumberFormat[];
  date1904: boolean;
  calculation: Calculation;
}

/** What a sheet says of its cells after the last of them. */
interface SheetEnd {
  merges: Range[];
  calculation: Calculation;
}

const ERROR = 'The cell holds a spreadsheet error. Correct its formula, or enter the value.';

/** The sheets of a workbook. docs/imports.md says why no library reads them. */
export async function xlsxGrids(source: ByteSource, options: TableOptions): Promise<Grid[]> {
  const archive = await openArchive(source, options.maxUnpackedBytes);
  const main =
    (await relationshipsOf(archive, '/')).find(({ type, path }) => type === 'officeDocument' && archive.has(path))
      ?.path ?? 'xl/workbook.xml';
  const parts = await relationshipsOf(archive, main);
  const pathOf = (wanted: string): string | undefined =>
    parts.find(({ type, path }) => type === wanted && archive.has(path))?.path;
  const book: Workbook = {
    archive,
    strings: await readStrings(archive, pathOf('sharedStrings')),
    formats: await readFormats(archive, pathOf('styles')),
    date1904: false,
    calculation: 'UNKNOWN',
  };
  const grids: Grid[] = [];
  await archive.read(main, {
    open(name, attributes) {
      if (name === 'workbookPr') book.date1904 ||= isOn(attributes.date1904);
      if (name === 'calcPr') book.calculation = calculationOf(attributes);
      if (name !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = parts.find((one) => one.id === id && one.type === 'worksheet');
      const sheet = { name: attributes.name ?? '', hidden: (attributes.state ?? 'visible') !== 'visible' };
      if (!part) return;
      let end: Promise<SheetEnd> | undefined;
      grids.push({
        sheet,
        async *pages() {
          yield* sheetRows(book, part.path, await (end ??= readSheetEnd(book, part.path)));
        },
      });
    },
  });
  return grids.length > 0 ? grids : damaged();
}

/** It takes a reading of its own, so that the rows need not be held until the end is reached. */
async function readSheetEnd({ archive, calculation }: Workbook, path: string): Promise<SheetEnd> {
  const references = new Set<string>();
  if (await archive.mentions(path, ['mergeCell', 'sheetCalcPr'])) {
    await archive.read(path, {
      open(name, { ref, fullCalcOnLoad }) {
        if (name === 'mergeCell' && ref) references.add(ref);
        if (name === 'sheetCalcPr' && isOn(fullCalcOnLoad)) calculation = 'PENDING';
      },
    });
  }
  return { calculation, merges: Array.from(references, rangeOf).sort((a, b) => a.top - b.top) };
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

async function* sheetRows(book: Workbook, path: string, { merges, calculation }: SheetEnd): AsyncGenerator<RawRow[]> {
  const done: RawRow[] = [];
  const runs = new TextRuns();
  const merge = merger(merges);
  let row: RawRow = { number: 0, cells: [] };
  let cell: Record<string, string> = {};
  let [hasFormula, hasValue] = [false, false];
  /** By column, the last row of an array formula, which is written in its first cell only. */
  const arrayEnds: number[] = [];

  function readValue(column: number): Cell {
    const stored = runs.take();
    if (!hasFormula && (arrayEnds[column] ?? 0) < row.number) return cellOf(book, cell, stored);
    const formula = { at: `${lettersOf(column)}${row.number}`, type: cell.t, stored: hasValue ? stored : undefined };
    const doubt = doubtOf(formula, calculation);
    if (doubt) (row.doubts ??= new Map()).set(column, doubt);
    return uncalculated(formula, calculation) ?? cellOf(book, cell, stored);
  }

  const pieces = book.archive.stream(path, {
    open(name, attributes) {
      if (name === 'row') row = { number: Number(attributes.r) || row.number + 1, cells: [] };
      else if (name === 'c') [cell, hasFormula, hasValue] = [attributes, false, false];
      else if (name === 'f') {
        hasFormula = true;
        if (attributes.t !== 'array' || !attributes.ref) return;
        const { left, right, bottom } = rangeOf(attributes.ref);
        for (let column = left; column <= right; column++) arrayEnds[column] = bottom;
      } else {
        hasValue ||= name === 'v' || name === 'is';
        runs.mark(name, true);
      }
    },
    text: (text) => runs.add(text),
    close(name) {
      if (name === 'row') done.push(row);
      if (name !== 'c') return runs.mark(name, false);
      const column = cell.r ? columnOf(cell.r) : row.cells.length;
      const value = readValue(column);
      if (value === '' && cell.r) return;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = value;
    },
  });
  try {
    while (!(await pieces.next()).done) yield done.splice(0).map(merge);
  } finally {
    await pieces.return(undefined);
  }
}

function cellOf(book: Workbook, { t: type, s: style }: Record<string, string>, stored: string): Cell {
  if (stored.trim() === '') return type === 'e' ? { kind: 'fault', text: '#', reason: ERROR } : '';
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
      return { kind: 'fault', text: stored, reason: ERROR };
    default:
      return numberCell(stored, book.formats[Number(style ?? 0)] ?? {}, book.date1904);
  }
}
