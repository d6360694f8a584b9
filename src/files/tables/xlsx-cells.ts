import { decimal } from '../../domain/decimal.js';
import { type Cell, tidy } from './cells.js';
import { dateOfSerial } from './parse-date.js';

/** What a cell's number format says of its number. */
export interface NumberFormat {
  date?: { showsDay: boolean };
  /** The width of a format such as 00000, which shows leading zeros. */
  digits?: number;
}

/** A spreadsheet keeps this many. Any more are the noise of binary arithmetic, or digits already lost. */
const EXACT_DIGITS = 15;
const BUILT_IN_MONTH = 17;

export function numberFormat(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) {
    const isDate = (id >= 14 && id <= 17) || id === 22 || (id >= 27 && id <= 31) || (id >= 50 && id <= 58);
    return isDate ? { date: { showsDay: id !== BUILT_IN_MONTH } } : {};
  }
  if (/^0{2,40}$/.test(code)) return { digits: code.length };
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  return /[dy]|mmm/i.test(symbols) ? { date: { showsDay: /d/i.test(symbols) } } : {};
}

/** Text as a workbook stores it, where _x000D_ stands for a character. */
export function storedText(text: string): string {
  return tidy(text.replace(/_x([0-9A-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))));
}

export function numberCell(stored: string, format: NumberFormat, date1904: boolean): Cell {
  const number = Number(stored);
  if (!Number.isFinite(number)) return { kind: 'fault', text: stored, reason: 'The cell holds no number.' };
  const date = format.date && dateOfSerial(number, date1904);
  if (format.date && date) return { kind: 'date', text: date, showsDay: format.date.showsDay };
  // The shortest text that names this float is what was typed.
  const value = decimal(String(number));
  const text = value.toFixed();
  if (value.precision(true) > EXACT_DIGITS) {
    const reason = `A spreadsheet's number is exact to ${EXACT_DIGITS} digits only. Use ROUND, or enter it as text.`;
    return { kind: 'fault', text, reason };
  }
  return { kind: 'number', text: /^\d+$/.test(text) ? text.padStart(format.digits ?? 0, '0') : text, date1904 };
}
