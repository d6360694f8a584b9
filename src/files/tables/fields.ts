import { certain, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { type Cell, isNone, type RawRow, textOf } from './cells.js';
import type { Column } from './columns.js';
import { DESCRIPTIONS, type Evidence } from './conventions.js';
import type { Reading } from './reading.js';

/** A column as one file has it. */
export interface Field extends Column<unknown> {
  key: string;
  index: number;
  /** The further cells that its merged heading covers. */
  beside: number[];
  evidence: Evidence;
}

function cellOf({ index, beside }: Field, { cells }: RawRow): Cell {
  let cell = cells[index] ?? '';
  for (const place of beside) {
    const other = cells[place] ?? '';
    if (cell === '') cell = other;
    else if (other !== '' && other !== cell) {
      refuse('INVALID', 'The merged heading covers two values in this row. Give each column a heading of its own.');
    }
  }
  return cell;
}

function readCell({ type, needs }: Field, cell: Cell): Reading<string> | undefined {
  if (typeof cell === 'object') return cell.kind === 'fault' ? refuse('INVALID', cell.reason) : type.read(cell);
  if (cell === '' || (type.setting && isNone(cell))) {
    return needs === 'value' ? refuse('INVALID', 'A value is needed.') : undefined;
  }
  return type.read(cell);
}

/** What one reading of the file does with a cell that is not empty. */
export type Step = (field: Field, reading: Reading<string>, cell: Cell, row: number) => unknown;

export const EMPTY = Symbol('empty');
const REMEMBERED_CELLS = 4096;

/** Takes a step on a row's cell of one field. Dates, strikes and venues repeat, so most cells are looked up. */
export function stepper(field: Field, step: Step): (row: RawRow) => unknown {
  const remembered = new Map<Cell, { value: unknown }>();
  let repeats = false;
  const lookUp = (cell: Cell, row: number): unknown => {
    // A column that has filled the memory without repeating itself holds references.
    const known = repeats || remembered.size < REMEMBERED_CELLS ? remembered.get(cell) : undefined;
    repeats ||= known !== undefined;
    if (known) return known.value;
    const reading = readCell(field, cell);
    const value = reading ? step(field, reading, cell, row) : EMPTY;
    if (typeof cell === 'string' && cell.length <= 80 && remembered.size < REMEMBERED_CELLS) {
      remembered.set(cell, { value });
    }
    return value;
  };
  let above: Cell | undefined;
  let valueAbove: unknown;
  return (row) => {
    const cell = cellOf(field, row);
    if (cell !== above) {
      valueAbove = lookUp(cell, row.number);
      above = cell;
    }
    return valueAbove;
  };
}

/** The first reading, which finds out how each column is written. */
export const noteEvidence: Step = ({ key, type, evidence }, reading, cell, row) => {
  if (typeof cell === 'object' && cell.kind === 'date') evidence.noteConverted({ row, column: key, value: cell.text });
  if ('value' in reading) return type.finish(reading.value);
  const [only, other] = Object.values(reading.by);
  if (only !== undefined && other === undefined) type.finish(only);
  evidence.note({ row, column: key, value: textOf(cell) }, reading.by);
};

/** A later one, once that is settled. */
export const valueOf: Step = ({ type, evidence }, reading, cell) => {
  if ('value' in reading) return type.finish(reading.value);
  const convention = certain(evidence.convention, 'a convention');
  const value = reading.by[convention];
  return type.finish(
    value ?? refuse('INVALID', `${quote(textOf(cell))} is not written with ${DESCRIPTIONS[convention]}.`),
  );
};
