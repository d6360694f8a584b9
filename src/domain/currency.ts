import { decimal, type DecimalText } from './decimal.js';
import { type Field, refuse } from './refusal.js';
import { quote } from './text.js';

/** Pence are a currency of their own, so that a contract quoted in them never needs converting. */
const PENCE = 'GBX';
const KNOWN = new Set([...Intl.supportedValuesOf('currency'), PENCE]);

export function checkCurrency(code: string, field: Field): void {
  if (!KNOWN.has(code)) {
    refuse('INVALID', `${quote(code)} is not a currency. Give an ISO 4217 code such as EUR, or GBX for pence.`, field);
  }
}

/** The decimals of the smallest amount that can be paid. */
export function currencyDecimals(currency: string): number {
  if (currency === PENCE) return 0;
  return new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions().maximumFractionDigits ?? 2;
}

/** Pads an already rounded amount to its currency's decimals. */
export function cashText(amount: DecimalText, decimals: number): DecimalText {
  const value = decimal(amount);
  return value.toFixed(Math.max(decimals, value.decimalPlaces()));
}
