import type { BusinessDate } from './business-date.js';
import type { DecimalText } from './decimal.js';
import { quote } from './text.js';

/** A key of the rulebook register, such as EUREX. */
export type Venue = string;
export type ContractKind = 'OPTION' | 'FUTURE' | 'DIVIDEND_FUTURE';
export type OptionRight = 'CALL' | 'PUT';
export type SettlementMethod = 'PHYSICAL' | 'CASH';

/** The most contracts that one side of a position holds: the largest GraphQL Int. */
export const MAX_QUANTITY = 2_147_483_647;

/** Part of a deliverable. A plain series has one, of quantity 1; a spin-off adds another. */
export interface Component {
  instrumentId: number;
  /** Shares for each unit of the lot. Zero only where they have all become cash, or a fraction. */
  quantity: DecimalText;
  /** For each contract: its whole shares, where the quantity is rounded and so does not give them exactly. */
  shares?: DecimalText;
  /** For each contract: a fraction of a share that is not delivered, and waits for its cash-in-lieu price. */
  pendingShares?: DecimalText;
  /** For each contract: the cash that has come from this share. */
  cash?: DecimalText;
}

/** Names a series by its permanent id, or by the terms that it had on the day of the operation. */
export interface SeriesRef {
  permanentId?: string;
  venue?: Venue;
  code?: string;
  expiry?: BusinessDate;
  /** YYYY-MM, in place of `expiry`, where only one series of that month fits. */
  expiryMonth?: string;
  right?: OptionRight;
  strike?: DecimalText;
  version?: number;
}

/** Terms that pick series. What is left out matches all. */
export type SeriesPattern = SeriesRef & { lotSize?: DecimalText };

export interface MatchableSeries extends SeriesName {
  id: number;
  venue?: Venue;
  lotSize: DecimalText;
}

const TERMS = ['venue', 'code', 'expiry', 'right', 'strike', 'version', 'lotSize'] as const;

export function fitsPattern(pattern: SeriesPattern, series: MatchableSeries): boolean {
  const { permanentId, expiryMonth } = pattern;
  return (
    TERMS.every((name) => pattern[name] === undefined || pattern[name] === series[name]) &&
    (permanentId === undefined || permanentId === String(series.id)) &&
    (expiryMonth === undefined || expiryMonth === series.expiry.slice(0, 7))
  );
}

export function namePattern(pattern: SeriesPattern): string {
  const { permanentId, venue, code, expiry, expiryMonth, right, strike, version, lotSize } = pattern;
  const parts = [
    permanentId !== undefined && quote(permanentId),
    code,
    expiry ?? expiryMonth,
    right?.toLowerCase(),
    strike,
    version !== undefined && `version ${version}`,
    lotSize && `lot ${lotSize}`,
    venue && `at ${venue}`,
  ];
  return parts.filter(Boolean).join(' ');
}

/** Like `namePattern`, for a sentence that does not say "series" itself. */
export function nameRef(pattern: SeriesPattern): string {
  return `${pattern.permanentId === undefined ? '' : 'series '}${namePattern(pattern)}`;
}

/** What a person needs to tell one series from another. */
export interface SeriesName {
  code: string;
  expiry: BusinessDate;
  right?: OptionRight | null;
  strike?: DecimalText | null;
  version?: number | null;
}

/** "ABC 2030-06-21 call 7.5", with the version where there is one. */
export function nameSeries({ code, expiry, right, strike, version }: SeriesName): string {
  return [code, expiry, right?.toLowerCase(), strike, version ? `version ${version}` : null].filter(Boolean).join(' ');
}
