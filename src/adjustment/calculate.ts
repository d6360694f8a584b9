import { parseDate } from '../domain/business-date.js';
import { checkNotNegative, checkPositive, checkWhole, type DecimalText, parseDecimal } from '../domain/decimal.js';
import { withoutAbsent } from '../domain/collections.js';
import { type Field, refuse } from '../domain/refusal.js';
import { quote } from '../domain/text.js';
import { ACTION_TYPES, type ActionEvent, type ActionTerms, methodOf, nameType } from './action.js';
import {
  adjustLot,
  adjustPrice,
  adjustStrike,
  basisOf,
  lotDifference,
  priceDecimals,
  type Rounded,
} from './arithmetic.js';
import { checkEvent, NOT_FIGURES } from './check-event.js';
import { type Override, ruleOverrides } from './overrides.js';
import type { RatioDerivation } from './ratio.js';
import { rulebookOf } from './rulebooks/index.js';

/** An event and the figures to adjust for it. Every decimal is a string in plain notation. */
export interface CalculationInput extends Omit<ActionEvent, 'effectiveDate'> {
  /** YYYY-MM-DD. It chooses the era of the venue's rules. */
  effectiveDate: string;
  /** Default: the venue's. */
  strikeDecimals?: number;
  strikes?: DecimalText[];
  optionLots?: DecimalText[];
  lepos?: { strike: DecimalText; lotSize: DecimalText }[];
  futureLots?: DecimalText[];
  futurePrices?: DecimalText[];
  dividendFuturePrices?: DecimalText[];
}

export interface AdjustedValue {
  before: DecimalText;
  after: DecimalText;
  unrounded: DecimalText;
}

export interface AdjustedLot extends AdjustedValue {
  /** Times an option's settlement price, this is its equalisation per contract. Null where none is due. */
  equalisationFactor: DecimalText | null;
}

export interface Calculation {
  cumPrice: DecimalText | null;
  ratio: DecimalText;
  derivation: RatioDerivation;
  positionMultiplier: number;
  overrides: Override[];
  strikes: AdjustedValue[];
  /** The whole adjusted lot, before any division into an O-class. */
  optionLots: AdjustedLot[];
  lepoLots: AdjustedLot[];
  futureLots: AdjustedValue[];
  futurePrices: AdjustedValue[];
  dividendFuturePrices: AdjustedValue[];
}

/** Adjusts figures by a venue's rules, with no stored data. Throws a Refusal that names any bad input. */
export function calculateAdjustment(input: CalculationInput): Calculation {
  const event = readEvent(input);
  const basis = basisOf(event);
  const { rules, ratio, multiplier } = basis;
  const strikeDecimals = input.strikeDecimals ?? rulebookOf(event.venue).strikeDecimals;
  checkWhole(strikeDecimals, 0, 12, 'number of strike decimals', ['input', 'strikeDecimals']);

  const adjust = (
    text: DecimalText,
    field: Field,
    what: string,
    by: (value: DecimalText) => Rounded,
  ): AdjustedValue => {
    const before = parseDecimal(text, field);
    (what === 'price' ? checkNotNegative : checkPositive)(before, what, field);
    const { value, unrounded } = ratio === '1' && multiplier === 1 ? { value: before, unrounded: before } : by(before);
    if (value === '0' && what !== 'price') refuse('INVALID', `The ${what} ${before} would round to zero.`, field);
    return { before, after: value, unrounded };
  };
  const each = (
    list: Exclude<keyof Calculation & keyof CalculationInput, keyof ActionEvent>,
    what: string,
    by: (value: DecimalText) => Rounded,
  ): AdjustedValue[] => (input[list] ?? []).map((text, index) => adjust(text, ['input', list, index], what, by));
  const equalised = (lot: AdjustedValue): AdjustedLot => {
    const due = rules.equalisation && !(multiplier > 1 && lot.after === lot.before);
    return { ...lot, equalisationFactor: due ? lotDifference(basis, lot.before, lot.after) : null };
  };

  return {
    cumPrice: event.cumPrice ?? null,
    ratio,
    derivation: basis.derivation,
    positionMultiplier: multiplier,
    overrides: ruleOverrides(event),
    strikes: each('strikes', 'strike', (strike) => adjustStrike(basis, strike, strikeDecimals)),
    optionLots: each('optionLots', 'lot', (lot) => adjustLot(basis, 'OPTION', lot)).map(equalised),
    lepoLots: (input.lepos ?? []).map((lepo, index) => {
      const field = ['input', 'lepos', index];
      const strike = parseDecimal(lepo.strike, field);
      checkPositive(strike, 'strike', field);
      return equalised(adjust(lepo.lotSize, field, 'lot', (lot) => adjustLot(basis, 'OPTION', lot, strike)));
    }),
    futureLots: each('futureLots', 'lot', (lot) => adjustLot(basis, 'FUTURE', lot)),
    futurePrices: each('futurePrices', 'price', (price) => adjustPrice(ratio, price, priceDecimals(rules, 'FUTURE'))),
    dividendFuturePrices: each('dividendFuturePrices', 'price', (price) =>
      adjustPrice(ratio, price, priceDecimals(rules, 'DIVIDEND_FUTURE')),
    ),
  };
}

/** Library callers have had no API check their input. */
function readEvent({ venue, type, effectiveDate, terms, cumPrice, ratio, overrides }: CalculationInput): ActionEvent {
  if (!ACTION_TYPES.includes(type))
    refuse('INVALID', `${quote(String(type))} is not a type of action.`, ['input', 'type']);
  const event: ActionEvent = {
    venue,
    type,
    effectiveDate: parseDate(effectiveDate, ['input', 'effectiveDate']),
    terms: terms && readTerms(terms),
    cumPrice: cumPrice === undefined ? undefined : parseDecimal(cumPrice, ['input', 'cumPrice']),
    ratio: ratio === undefined ? undefined : parseDecimal(ratio, ['input', 'ratio']),
    overrides: overrides && withoutAbsent(overrides),
  };
  checkEvent(event);
  if (methodOf(event) === 'CLOSE_OUT') {
    refuse('INVALID', `A ${nameType(type)} adjusts nothing: the exchange publishes fair values.`, ['input', 'type']);
  }
  return event;
}

function readTerms(given: ActionTerms): ActionTerms {
  const terms = withoutAbsent(given);
  for (const [kind, figures] of Object.entries(terms) as [string, Record<string, string>][]) {
    for (const [name, value] of Object.entries(figures)) {
      if (!NOT_FIGURES.has(name)) figures[name] = parseDecimal(value, ['input', 'terms', kind, name]);
    }
  }
  return terms;
}
