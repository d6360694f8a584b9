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

export type FileLimit = 'UPLOAD' | 'UNPACKED' | 'ROWS';

/** A file is over a limit, of rows or else of bytes. */
export class TooLarge extends Refusal {
  constructor(
    readonly limit: FileLimit,
    most: number,
  ) {
    const size = most % 2 ** 20 === 0 ? `${most / 2 ** 20} MiB` : `${most} bytes`;
    const messages: Record<FileLimit, string> = {
      UPLOAD: `The file is larger than the upload size limit of ${size}.`,
      UNPACKED: `The unpacked workbook is larger than the unpacked size limit of ${size}.`,
      ROWS: `The file is larger than the limit of ${most} rows.`,
    };
    super([{ code: 'INVALID', message: messages[limit] }]);
  }
}
