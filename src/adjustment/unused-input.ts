import { decimal, type DecimalText } from '../domain/decimal.js';
import { type Field, Refusal } from '../domain/refusal.js';
import type { Basis } from './arithmetic.js';
import { MAX_DECIMALS } from './check-event.js';
import { DIVIDEND_METHODS, EQUALISATION_ROUNDINGS, ODD_LOT_TREATMENTS } from './rules.js';

// A field is unused if the outcome is the same whatever it says. That is tried, not listed, so it holds for every type
// of action and every field, also one that is added later.

const CHOICES: Record<string, readonly string[]> = {
  oddLot: ODD_LOT_TREATMENTS,
  equalisationRounding: EQUALISATION_ROUNDINGS,
  dividendMethod: DIVIDEND_METHODS,
  per: ['OLD_SHARE', 'NEW_SHARE'],
  method: ['PACKAGE', 'RATIO'],
};

/** What else a field might have said. A code or a list can only be left out. */
function alternatives(name: string, value: unknown): unknown[] {
  if (typeof value === 'boolean') return [!value];
  if (typeof value === 'number')
    return [value === MAX_DECIMALS ? 1 : MAX_DECIMALS, ...(name.endsWith('Decimals') ? [0] : [])];
  const isFigure = typeof value === 'string' && !name.endsWith('Code') && /^[\d.]+$/.test(value);
  return CHOICES[name]?.slice() ?? [isFigure ? decimal(value).times(2).plus(1).toFixed() : undefined];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The path of each value that is given under `value`. A list is one value, and an empty one says nothing. */
export function fieldsOf(value: unknown, path: Field = []): Field[] {
  if (isRecord(value))
    return Object.keys(value)
      .sort()
      .flatMap((name) => fieldsOf(value[name], [...path, name]));
  return value === undefined || (Array.isArray(value) && value.length === 0) ? [] : [path];
}

function variantsOf(value: unknown, [step, ...rest]: Field, name = ''): unknown[] {
  if (step === undefined) return alternatives(name, value).filter((other) => other !== value);
  const parent = value as Record<string | number, unknown>;
  return variantsOf(parent[step], rest, String(step)).map((other) =>
    Object.assign(Array.isArray(value) ? [...(value as unknown[])] : { ...parent }, { [step]: other }),
  );
}

/** Those of `fields` on which the outcome does not depend. To be refused is an outcome too. */
export function unusedAmong<T>(input: T, fields: readonly Field[], outcomeOf: (input: T) => unknown): Field[] {
  if (fields.length === 0) return [];
  const outcome = (variant: unknown): string | null => {
    try {
      return JSON.stringify(outcomeOf(variant as T));
    } catch (error) {
      if (error instanceof Refusal) return null;
      throw error;
    }
  };
  const given = outcome(input);
  return fields.filter((field) => variantsOf(input, field).every((variant) => outcome(variant) === given));
}

/** A figure that every rounding changes, so that a rule of rounding shows even where the real figures come out even. */
export function uneven(figure: DecimalText): DecimalText {
  return decimal(figure).plus('0.000123456789').toFixed();
}

/** What a basis decides. The decimals of a ratio that is not computed are only shown. */
export function outcomeOfBasis({ derivation, multiplier }: Pick<Basis, 'derivation' | 'multiplier'>): unknown {
  return [derivation.inputs.length > 0 ? derivation : derivation.ratio, multiplier];
}

/** Terms beside a published ratio are there to check it. Where they cannot, one warning stands for all of them. */
export const UNCHECKED_RATIO = 'The published ratio could not be checked against the terms, as a price is missing.';
