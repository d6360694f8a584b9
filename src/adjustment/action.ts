import { TERMS_OF } from '../domain/action-types.js';
import type { BusinessDate } from '../domain/business-date.js';
import type { DecimalText } from '../domain/decimal.js';
import type { Isin } from '../domain/isin.js';
import type { SeriesPattern, Venue } from '../domain/market.js';
import { rulesFor } from './overrides.js';
import type { Rules } from './rules.js';

export type ActionType = keyof typeof TERMS_OF;
export const ACTION_TYPES = Object.keys(TERMS_OF) as ActionType[];

/** The event's own figures. Exactly one key is set. Amounts are per share, in the currency of the cum price. */
export interface ActionTerms {
  shareRatio?: { sharesBefore: DecimalText; sharesAfter: DecimalText };
  specialDividend?: {
    amount: DecimalText;
    ordinaryAmount?: DecimalText;
    /** Where both amounts are declared in another currency than the share's. */
    currency?: string;
    /** Units of the share's currency for one unit of `currency`. */
    exchangeRate?: DecimalText;
  };
  rightsIssue?: {
    sharesHeld: DecimalText;
    sharesOffered: DecimalText;
    subscriptionPrice: DecimalText;
    dividendDisadvantage?: DecimalText;
  };
  capitalRepayment?: {
    amount: DecimalText;
    /** An ordinary dividend with the same ex-date, per old share. */
    ordinaryAmount?: DecimalText;
    per?: 'OLD_SHARE' | 'NEW_SHARE';
    sharesBefore?: DecimalText;
    sharesAfter?: DecimalText;
  };
  shareOffer?: {
    acquirerIsin?: Isin;
    sharesHeld: DecimalText;
    sharesReceived: DecimalText;
    cashPerShare?: DecimalText;
    acquirerPrice?: DecimalText;
  };
  cashOffer?: {
    amount: DecimalText;
    /** Later expiries are brought forward to this day. */
    lastExpiry?: BusinessDate;
  };
  spinOff?: {
    method?: 'PACKAGE' | 'RATIO';
    spunOffIsin?: Isin;
    sharesHeld: DecimalText;
    sharesReceived: DecimalText;
    /** The value of one spun-off share. The ratio method needs it. */
    spunOffPrice?: DecimalText;
  };
}

/** The notice always wins: each of these replaces a default of the rulebook. */
export interface Overrides extends Partial<Rules> {
  positionMultiplier?: number;
  strikeDecimals?: number;
}

/** What decides the arithmetic, whichever contracts it is applied to. */
export interface ActionEvent {
  venue: Venue;
  type: ActionType;
  effectiveDate: BusinessDate;
  terms?: ActionTerms;
  cumPrice?: DecimalText;
  ratio?: DecimalText;
  /** The price of the fraction of a share that this event leaves in a deliverable of whole shares. */
  cashInLieuPrice?: DecimalText;
  overrides?: Overrides;
}

export interface ContractInstruction {
  code: string;
  adjustedCode?: string;
  successorCode?: string;
  /** The published new lot of the series that have the standard lot. */
  adjustedLotSize?: DecimalText;
  /** In place of the action's. It applies to the contract as a whole, also where that is a basket. */
  ratio?: DecimalText;
  oddLot?: Rules['oddLot'];
  /** The contract follows a new ISIN, and nothing else about it changes. */
  leaveAlone?: boolean;
  leaveExpiriesAlone?: BusinessDate[];
}

/** Picks series by their terms before the action. Its `code` may also be the O-class that they move to. */
export type SeriesSelector = Omit<SeriesPattern, 'venue'>;

export const FIGURES = ['adjustedStrike', 'adjustedLotSize', 'referencePrice', 'equalisation', 'fairValue'] as const;
export type Figure = (typeof FIGURES)[number];

/** A row of an exchange's table: figures for the series that it selects. */
export type PublishedRow = SeriesSelector & Partial<Record<Figure, DecimalText>>;

/** Everything that a notice says. Stored as given, so absent values are absent and never null. */
export interface ActionDetails extends ActionEvent {
  noticeRef: string;
  isin: Isin;
  newIsin?: Isin;
  lastCumDate?: BusinessDate;
  /** Its place among the actions on this instrument that day, from 1. */
  sequence?: number;
  contracts?: ContractInstruction[];
  /** Figures to book instead of the computed ones. */
  seriesOverrides?: PublishedRow[];
  /** Figures to compare with the computed ones. */
  publishedTable?: PublishedRow[];
}

export type Method = 'RATIO' | 'PACKAGE' | 'DELIVERABLE' | 'SUBTRACTION' | 'CLOSE_OUT' | 'REDESIGNATION';

export function methodOf(event: ActionEvent): Method {
  const { type, terms, ratio } = event;
  const { adjustDeliverable, dividendMethod } = rulesFor(event);
  const byDividend = ({ RATIO: 'RATIO', SUBTRACT: 'SUBTRACTION', ADD_CASH: 'DELIVERABLE' } as const)[dividendMethod];
  if (expiresEarly(event)) return 'CLOSE_OUT';
  switch (type) {
    case 'ISIN_CHANGE':
    case 'CODE_CHANGE':
      return 'REDESIGNATION';
    case 'DELISTING':
      return 'CLOSE_OUT';
    case 'CASH_OFFER':
      return adjustDeliverable ? 'DELIVERABLE' : 'CLOSE_OUT';
    case 'SPIN_OFF': {
      const valued = terms?.spinOff ? terms.spinOff.spunOffPrice : ratio;
      return terms?.spinOff?.method ?? (valued === undefined ? 'PACKAGE' : 'RATIO');
    }
    case 'RIGHTS_ISSUE':
      return adjustDeliverable ? 'PACKAGE' : 'RATIO';
    case 'SPECIAL_DIVIDEND':
      return byDividend;
    case 'CAPITAL_REPAYMENT':
      if (!terms?.capitalRepayment?.sharesBefore) return byDividend;
      return adjustDeliverable || byDividend === 'DELIVERABLE' ? 'DELIVERABLE' : 'RATIO';
    case 'REVERSE_SPLIT':
    case 'SHARE_OFFER':
      return adjustDeliverable ? 'DELIVERABLE' : 'RATIO';
    case 'STOCK_SPLIT':
    case 'BONUS_ISSUE':
      return 'RATIO';
  }
}

export function expiresEarly(event: ActionEvent): boolean {
  return ['SHARE_OFFER', 'CASH_OFFER', 'SPIN_OFF'].includes(event.type) && rulesFor(event).expireEarly;
}

/** The acquirer or the spun-off company: the second share that the contracts come to deliver. */
export function otherIsinOf(event: ActionEvent): Isin | undefined {
  if (expiresEarly(event)) return undefined;
  return methodOf(event) === 'PACKAGE' ? event.terms?.spinOff?.spunOffIsin : event.terms?.shareOffer?.acquirerIsin;
}

/** "stock split", for sentences. */
export function nameType(type: ActionType): string {
  return type === 'ISIN_CHANGE' ? 'ISIN change' : type.toLowerCase().replace('_', type === 'SPIN_OFF' ? '-' : ' ');
}
