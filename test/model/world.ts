import type { Share } from './facts.js';
import { exact, type Fraction } from './fraction.js';

export type Deliverable = Partial<Record<Share, Fraction>>;

export interface Series {
  /** An O-class series has the key of its origin, then that of the action that divided it. */
  key: string;
  code: string;
  future: boolean;
  expiry: string;
  strike?: Fraction;
  lot: Fraction;
  version: number;
  deliverable: Deliverable;
  /** The last settlement price, under today's terms. */
  mark?: Fraction;
  /** The members' positions. */
  held: Record<string, { long: number; short: number }>;
}

/** The market at one moment of a replay. */
export interface World {
  /** The contracts that take new series. */
  contracts: Record<string, Deliverable>;
  series: Series[];
  /** By "date account series kind". */
  cash: Record<string, Fraction>;
}

export function copyOf(series: Series): Series {
  return { ...series, held: structuredClone(series.held) };
}

export const isHeld = ({ held }: Series) => Object.values(held).some(({ long, short }) => long > 0 || short > 0);

export function pay(world: World, line: string, amount: Fraction) {
  world.cash[line] = amount.round(2).plus(world.cash[line] ?? exact(0));
}
