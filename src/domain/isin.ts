import { type Field, refuse } from './refusal.js';
import { quote } from './text.js';

/** An ISO 6166 identifier whose check digit has been verified. */
export type Isin = string & { readonly brand: 'Isin' };

/** The Luhn digit over the first eleven characters, with letters counted as 10 to 35. */
export function isinCheckDigit(body: string): number {
  const digits = Array.from(
    body.replace(/[A-Z]/g, (letter) => String(parseInt(letter, 36))),
    Number,
  ).reverse();
  const total = digits.reduce((sum, digit, i) => sum + (i % 2 ? digit : digit * 2 - (digit > 4 ? 9 : 0)), 0);
  return (10 - (total % 10)) % 10;
}

export function parseIsin(text: string, field?: Field): Isin {
  if (!/^[A-Z]{2}[A-Z0-9]{9}\d$/.test(text)) {
    refuse('INVALID', `${quote(text)} is not an ISIN: two capitals, nine capitals or digits, a check digit.`, field);
  }
  if (isinCheckDigit(text.slice(0, 11)) !== Number(text[11])) {
    refuse('INVALID', `The ISIN ${text} has a wrong check digit. Compare it with its source.`, field);
  }
  return text as Isin;
}
