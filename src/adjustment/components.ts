import { distinct } from '../domain/collections.js';
import { decimal, type Decimal, type DecimalText, sum } from '../domain/decimal.js';
import type { Component } from '../domain/market.js';

/** Anything but one share for each unit of the lot. */
export function isBasket(deliverable: readonly Component[]): boolean {
  return deliverable.length > 1 || deliverable[0]?.quantity !== '1' || isPerContract(deliverable);
}

/** It has amounts for each contract, so it fits one lot alone. */
export function isPerContract(deliverable: readonly Component[]): boolean {
  return deliverable.some(({ shares, pendingShares, cash }) => (shares ?? pendingShares ?? cash) !== undefined);
}

/** Those of which a share, or a fraction of one, is left. */
export function delivered(deliverable: readonly Component[]): Component[] {
  return deliverable.filter(({ quantity, pendingShares }) => quantity !== '0' || pendingShares !== undefined);
}

/** For each contract. */
export function sharesOf({ quantity, shares }: Component, lot: DecimalText): Decimal {
  return shares === undefined ? decimal(lot).times(quantity) : decimal(shares);
}

/** For each contract. */
export function cashOf(deliverable: readonly Component[]): DecimalText {
  return sum(deliverable.map(({ cash = '0' }) => cash)).toFixed();
}

export function pendingOf(deliverable: readonly Component[]): Decimal {
  return sum(deliverable.map(({ pendingShares = '0' }) => pendingShares));
}

/** Every share that any of some terms names, once. */
export function sharesIn(terms: readonly { deliverable: readonly Component[] }[]): number[] {
  return distinct(terms.flatMap(({ deliverable }) => deliverable.map(({ instrumentId }) => instrumentId)));
}
