import { type Problem, Refusal, type RefusalCode } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';

export const MAX_PROBLEMS = 100;

export interface Place {
  /** As a spreadsheet numbers it. */
  row: number;
  column?: string;
  value?: string;
}

export type TableProblem = Problem & Partial<Place>;

/** A problem whose message begins with its place in the file. */
export function problemAt(place: Place, message: string, code: RefusalCode = 'INVALID'): TableProblem {
  const { row, column } = place;
  const value = place.value?.slice(0, 200);
  const shown = value && !message.includes(quote(value)) ? `, value ${quote(value)}` : '';
  return { code, message: `Row ${row}${column ? `, column ${column}` : ''}${shown}: ${message}`, row, column, value };
}

export function refuseAt(place: Place, message: string): never {
  throw new Refusal([problemAt(place, message)]);
}

/** A file is over a size limit. */
export class TooLarge extends Refusal {
  constructor(what: string, limit: string, bytes: number) {
    const size = bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${bytes} bytes`;
    super([{ code: 'INVALID', message: `${what} is larger than the ${limit} limit of ${size}.` }]);
  }
}
