import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BusinessDate } from '../../domain/business-date.js';
import { relativeDate } from './relative-dates.js';

export interface Setting {
  tablesFolder: string;
  calendar: string | undefined;
  day: BusinessDate;
}

type Row = Record<string, unknown>;

/** Replaces a seed's two shorthands, relative dates and `$combine`, by what they stand for. */
export function expand(value: unknown, setting: Setting): unknown {
  if (typeof value === 'string') {
    return value.startsWith('$') ? relativeDate(value, setting.day, setting.calendar) : value;
  }
  if (typeof value !== 'object' || value === null) return value;
  // Flattened, so that a combination inside a list adds its rows to that list.
  if (Array.isArray(value)) return value.flatMap((item) => expand(item, setting));
  if ('$combine' in value && Array.isArray(value.$combine)) return combine(value.$combine, setting);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, expand(item, setting)]));
}

/** Every way of taking one row from each part, merged. A part is a row, a list of rows or the name of a table. */
function combine(parts: readonly unknown[], setting: Setting): Row[] {
  return parts
    .map((part) =>
      typeof part === 'string' ? readTable(join(setting.tablesFolder, part)) : (expand([part], setting) as Row[]),
    )
    .reduce((rows, choices) => rows.flatMap((row) => choices.map((choice) => ({ ...row, ...choice }))), [{}]);
}

/** The tables hold only codes, dates and figures, so no cell is quoted. Figures stay text. */
function readTable(path: string): Row[] {
  const lines = readFileSync(path, 'utf8').trim().split(/\r?\n/);
  const [header = [], ...rows] = lines.map((line) => line.split(','));
  return rows.map((cells, index) => {
    if (cells.length !== header.length) throw new Error(`Line ${index + 2} of ${path} needs ${header.length} cells.`);
    return Object.fromEntries(header.map((name, column) => [name, cells[column]]));
  });
}
