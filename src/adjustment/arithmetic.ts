import { decimal, type Decimal, type DecimalText, roundHalfUp, unrounded } from '../domain/decimal.js';
import type { ContractKind } from '../domain/market.js';
import { refuse } from '../domain/refusal.js';
import type { ActionEvent } from './action.js';
import { MAX_MULTIPLIER } from './check-event.js';
import { rulesFor } from './overrides.js';
import { cumPriceOf } from './ratio-formulas.js';
import { deriveRatio, type RatioDerivation } from './ratio.js';
import type { Rules } from './rules.js';

/** What one event does to any strike, lot or price. The planner and the calculator share it. */
export interface Basis {
  event: ActionEvent;
  rules: Rules;
  derivation: RatioDerivation;
  ratio: DecimalText;
  /** What positions are multiplied by: 1 unless the split is a whole number and the venue keeps the lot. */
  multiplier: number;
}

export interface Rounded {
  value: DecimalText;
  unrounded: DecimalText;
}

const THEORETICAL_PRICE_DECIMALS = 8;

export function basisOf(event: ActionEvent): Basis {
  const rules = rulesFor(event);
  const derivation = deriveRatio(event);
  const multiplier =
    event.overrides?.positionMultiplier ?? (rules.multiplyPositions ? wholeSplit(event, derivation) : 1);
  return { event, rules, derivation, ratio: derivation.ratio, multiplier };
}

/** n if every share becomes exactly n, else 1. Judged on the share counts, as 1 / R is already rounded. */
function wholeSplit({ type, terms }: ActionEvent, { ratio, decimals }: RatioDerivation): number {
  if (type !== 'STOCK_SPLIT' && type !== 'BONUS_ISSUE') return 1;
  const shares = terms?.shareRatio;
  const n = roundHalfUp(shares ? decimal(shares.sharesAfter).div(shares.sharesBefore) : decimal(1).div(ratio), 0);
  const whole = shares
    ? decimal(n).times(shares.sharesBefore).eq(shares.sharesAfter)
    : decimal(ratio).eq(roundHalfUp(decimal(1).div(n), Math.max(decimals, decimal(ratio).decimalPlaces())));
  if (whole && decimal(n).gt(MAX_MULTIPLIER)) {
    refuse('INVALID', `Positions would be multiplied by ${n}; the most is ${MAX_MULTIPLIER}.`, ['input', 'terms']);
  }
  return whole ? Number(n) : 1;
}

function round(exact: Decimal, decimals: number): Rounded {
  return { value: roundHalfUp(exact, decimals), unrounded: unrounded(exact) };
}

export function adjustStrike(basis: Basis, strike: DecimalText, strikeDecimals: number): Rounded {
  return round(decimal(strike).times(basis.ratio), basis.event.overrides?.strikeDecimals ?? strikeDecimals);
}

/** `lepoStrike` is set for a LEPO, whose lot makes up for the strike that it keeps. */
export function adjustLot(basis: Basis, kind: ContractKind, lot: DecimalText, lepoStrike?: DecimalText): Rounded {
  const { event, rules, ratio, multiplier } = basis;
  if (multiplier > 1 && multiplier === wholeSplit(event, basis.derivation)) return { value: lot, unrounded: lot };
  const decimals = kind === 'OPTION' ? rules.optionLotDecimals : rules.futureLotDecimals;
  if (lepoStrike === undefined) return round(decimal(lot).div(decimal(ratio).times(multiplier)), decimals);

  const price = decimal(cumPriceOf(event, "A LEPO's lot"));
  const theoretical = decimal(roundHalfUp(price.times(ratio), THEORETICAL_PRICE_DECIMALS));
  if (price.lte(lepoStrike) || theoretical.lte(lepoStrike)) {
    const message = `A LEPO with strike ${lepoStrike} cannot be adjusted, as the share price is not above it.`;
    refuse('INVALID', `${message} Give its published lot as an override.`, ['input', 'cumPrice']);
  }
  return round(price.minus(lepoStrike).times(lot).div(theoretical.minus(lepoStrike).times(multiplier)), decimals);
}

export function priceDecimals(rules: Rules, kind: ContractKind): number {
  return kind === 'DIVIDEND_FUTURE' ? rules.dividendFuturePriceDecimals : rules.futurePriceDecimals;
}

export function adjustPrice(ratio: DecimalText, price: DecimalText, decimals: number): Rounded {
  return round(decimal(price).times(ratio), decimals);
}

/** Q2 x R - Q: the old shares' worth that rounding added to one contract. Equalisation is the price times this. */
export function lotDifference(basis: Basis, oldLot: DecimalText, newLot: DecimalText): DecimalText {
  return decimal(newLot).times(basis.multiplier).times(basis.ratio).minus(oldLot).toFixed();
}
