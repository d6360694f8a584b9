import { cashText } from '../domain/currency.js';
import { decimal, type Decimal, type DecimalText, roundHalfUp, sum } from '../domain/decimal.js';
import type { Component, OptionRight, SettlementMethod } from '../domain/market.js';

export interface ExercisedTerms {
  right: OptionRight;
  strike: DecimalText;
  lotSize: DecimalText;
  deliverable: readonly Component[];
  settlement: SettlementMethod;
  cashDecimals: number;
}

/** What changes hands on exercise. Cash is from the holder's side: positive, it receives. */
export interface Delivery {
  /** Whole shares of each component: to the holder of a call, from the holder of a put. */
  components: { instrumentId: number; shares: DecimalText }[];
  strikeAmount: DecimalText;
  fractionCash: DecimalText;
  settlementCash: DecimalText;
}

/**
 * Each contract delivers its whole shares; the rest is paid at the share's price, less its part of the strike.
 * `priceOf` is asked only for a share of which something is paid in cash.
 */
export function deliver(
  terms: ExercisedTerms,
  quantity: number,
  priceOf: (instrumentId: number) => DecimalText,
): Delivery {
  const physical = terms.settlement === 'PHYSICAL';
  const whole = (shares: Decimal): Decimal => (physical ? shares.floor() : decimal(0));
  const cash = (perContract: Decimal): DecimalText => {
    const total = perContract.times(terms.right === 'CALL' ? quantity : -quantity);
    return cashText(roundHalfUp(total, terms.cashDecimals), terms.cashDecimals);
  };

  const lot = decimal(terms.lotSize);
  const parts = terms.deliverable.map(({ instrumentId, quantity: each }) => ({
    instrumentId,
    shares: lot.times(each),
  }));
  const inCash = parts.map(({ instrumentId, shares }) => {
    const rest = shares.minus(whole(shares));
    return rest.isZero() ? rest : rest.times(priceOf(instrumentId));
  });
  const difference = sum(inCash).minus(lot.minus(whole(lot)).times(terms.strike));
  return {
    components: parts.map(({ instrumentId, shares }) => ({
      instrumentId,
      shares: whole(shares).times(quantity).toFixed(),
    })),
    strikeAmount: cash(whole(lot).times(terms.strike).negated()),
    fractionCash: cash(physical ? difference : decimal(0)),
    settlementCash: cash(physical ? decimal(0) : difference),
  };
}
