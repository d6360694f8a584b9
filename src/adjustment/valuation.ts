import { decimal, type DecimalText, roundHalfUp } from '../domain/decimal.js';
import { adjustPrice } from './arithmetic.js';
import type { Pricing, Valuation } from './plan.js';

/** Applies a series' pricing to its last cum settlement price, or to the lack of one. */
export function valuate(pricing: Pricing, cumPrice: DecimalText | null): Valuation {
  return { cumPrice, exPrice: exPrice(pricing, cumPrice), cashPerContract: cashPerContract(pricing, cumPrice) };
}

function exPrice({ ratio, referenceDecimals, referencePrice }: Pricing, price: DecimalText | null): DecimalText | null {
  if (referencePrice !== undefined) return referencePrice;
  if (price === null) return null;
  if (referenceDecimals === undefined || ratio === '1') return decimal(price).times(ratio).toFixed();
  return adjustPrice(ratio, price, referenceDecimals).value;
}

function cashPerContract({ equalisation, closeOut }: Pricing, price: DecimalText | null): DecimalText | null {
  if (closeOut) {
    // A future has already been paid up to its last settlement price; an option has been paid nothing.
    const paidUpTo = closeOut.future ? price : '0';
    if (closeOut.fairValue === undefined || paidUpTo === null) return null;
    return decimal(paidUpTo).minus(closeOut.fairValue).times(closeOut.lotSize).toFixed();
  }
  if (!equalisation) return null;
  if (equalisation.published !== undefined) return equalisation.published;
  if (price === null) return null;
  const exact = decimal(price).times(equalisation.lotDifference);
  return equalisation.decimals === undefined ? exact.toFixed() : roundHalfUp(exact, equalisation.decimals);
}
