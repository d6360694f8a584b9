import { type Field, refuse } from './refusal.js';

/** A user's value as it appears in a message: quoted, escaped and short. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

/** "A, B and 3 more": keeps a message short however many items are at fault. */
export function listSome(items: readonly string[], most = 5): string {
  const rest = items.length - most;
  return items.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A name, reference or code: one line, kept exactly as given. */
export function checkText(value: string, what: string, field: Field, maxLength = 200): string {
  if (value.trim() === '') refuse('INVALID', `The ${what} is empty.`, field);
  if (value.length > maxLength) {
    refuse('INVALID', `The ${what} ${quote(value)} is longer than ${maxLength} characters.`, field);
  }
  if (value !== value.trim() || /[\p{Cc}\p{Cs}]/u.test(value)) {
    refuse('INVALID', `The ${what} ${quote(value)} has a control character, or a space at one end.`, field);
  }
  return value;
}

/** Why something was undone or replaced. Free text. */
export function checkReason(value: string): string {
  return checkText(value.replace(/\s+/g, ' ').trim(), 'reason', ['reason'], 2000);
}

export function checkContractCode(value: string, field: Field): string {
  if (!/^[A-Za-z0-9][A-Za-z0-9.-]{0,19}$/.test(value)) {
    refuse('INVALID', `The contract code ${quote(value)} must be 1 to 20 letters, digits, dots or dashes.`, field);
  }
  return value;
}
