import { Decimal as DecimalJs } from 'decimal.js';
import { type Field, refuse } from './refusal.js';
import { quote } from './text.js';

/**
 * Sums and products of bounded inputs are exact at this precision. A quotient is cut off, not rounded, so the
 * one explicit rounding that follows sees the true digits.
 */
export const Decimal = DecimalJs.clone({ precision: 200, rounding: DecimalJs.ROUND_DOWN });
export type Decimal = DecimalJs;

/** An exact decimal in plain notation. Figures travel and rest as text; only arithmetic uses Decimal. */
export type DecimalText = string;

export const DEFAULT_MAX_DECIMAL_DIGITS = 40;
let maxDigits = DEFAULT_MAX_DECIMAL_DIGITS;

/** Sets the decimal length limit of the whole process, and a precision that keeps products of such figures exact. */
export function limitDecimalDigits(digits: number): void {
  maxDigits = digits;
  Decimal.set({ precision: 5 * Math.max(digits, DEFAULT_MAX_DECIMAL_DIGITS) });
}

export function decimal(value: DecimalText | number | Decimal): Decimal {
  return new Decimal(value);
}

/** Checks a figure from outside and drops its redundant zeros, so equal figures are equal text. */
export function parseDecimal(text: string, field?: Field): DecimalText {
  if (typeof text !== 'string') refuse('INVALID', `Give ${String(text)} as a string: a number is not exact.`, field);
  if (text.length > maxDigits && text.replace(/[-.]/g, '').length > maxDigits) {
    refuse(
      'INVALID',
      `${quote(text)} is over the decimal length limit of ${maxDigits} digits (EXDATE_MAX_DECIMAL_DIGITS).`,
      field,
    );
  }
  if (!/^-?\d+(\.\d+)?$/.test(text)) {
    refuse('INVALID', `${quote(text)} is not a decimal. Write digits with a point, such as "7.49".`, field);
  }
  return /^-|^0\d|\..*0$/.test(text) ? decimal(text).toFixed() : text;
}

/** Once, with halves going away from zero, as PostgreSQL's `round` does. */
export function roundHalfUp(value: Decimal, decimals: number): DecimalText {
  return value.toDecimalPlaces(decimals, Decimal.ROUND_HALF_UP).toFixed();
}

/** To the nearest multiple of a tick, with halves going up. */
export function roundToStep(value: Decimal, step: DecimalText): DecimalText {
  return decimal(roundHalfUp(value.div(step), 0))
    .times(step)
    .toFixed();
}

export function roundDown(value: Decimal, decimals: number): DecimalText {
  return value.toDecimalPlaces(decimals, Decimal.ROUND_DOWN).toFixed();
}

/** A value before rounding, for explanations only. Cut off, so it never looks as if it rounds the other way. */
export function unrounded(value: Decimal): DecimalText {
  return value.toDecimalPlaces(16, Decimal.ROUND_DOWN).toFixed();
}

export function sum(values: readonly (DecimalText | Decimal)[]): Decimal {
  return values.reduce<Decimal>((total, value) => total.plus(value), decimal(0));
}

export function checkPositive(value: DecimalText, what: string, field: Field): void {
  if (decimal(value).lte(0)) refuse('INVALID', `The ${what} must be above zero, not ${value}.`, field);
}

export function checkNotNegative(value: DecimalText, what: string, field: Field): void {
  if (value.startsWith('-') && decimal(value).lt(0))
    refuse('INVALID', `The ${what} cannot be negative, as ${value} is.`, field);
}

export function checkWhole(value: number, least: number, most: number, what: string, field: Field): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    refuse('INVALID', `The ${what} must be a whole number from ${least} to ${most}, not ${value}.`, field);
  }
}
