import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export const DELIMITERS = { comma: ',', semicolon: ';', tab: '\t', pipe: '|' } as const;

export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];

/** What the user says of a file, where the file itself cannot tell. */
export interface TableOptions {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
  delimiter?: keyof typeof DELIMITERS;
  encoding?: string;
  /** A sheet's name, or its number from 1. */
  sheet?: string;
  /** Headings to pass over. */
  ignoreColumns?: readonly string[];
  /** The most that a workbook may hold once unpacked. */
  maxUnpackedBytes?: number;
  /** For a reader that holds the rows in memory. */
  maxRows?: number;
}

/** The value of an option that has a fixed set of them. */
export function choice<T extends string>(name: string, text: string | undefined, choices: readonly T[]): T | undefined {
  if (text === undefined) return undefined;
  return (
    choices.find((one) => one === text.toLowerCase()) ??
    refuse('INVALID', `The option ${name} is one of ${choices.join(', ')}, not ${quote(text)}.`, [name])
  );
}
