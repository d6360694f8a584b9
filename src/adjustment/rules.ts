import type { BusinessDate } from '../domain/business-date.js';
import type { Holidays } from '../domain/calendar.js';
import type { DecimalText } from '../domain/decimal.js';

/** What becomes of a series whose new lot is not the standard one, where the notice names an O-class. */
export const ODD_LOT_TREATMENTS = ['DIVIDE', 'MOVE', 'IN_PLACE'] as const;
export type OddLotTreatment = (typeof ODD_LOT_TREATMENTS)[number];

/** A special dividend scales strikes and lots, is taken off strikes and prices, or joins the deliverable as cash. */
export const DIVIDEND_METHODS = ['RATIO', 'SUBTRACT', 'ADD_CASH'] as const;
export type DividendMethod = (typeof DIVIDEND_METHODS)[number];

export const EQUALISATION_ROUNDINGS = ['PER_CONTRACT', 'PER_POSITION', 'PER_VALUE'] as const;

/**
 * What is rounded before it is applied: the RATIO; the FACTOR of a split, which strikes are divided by; NOTHING; or the
 * theoretical LOT of 100 shares, to four decimals, from which the ratio is taken.
 */
export type RatioRounding = 'RATIO' | 'FACTOR' | 'NOTHING' | 'LOT';

/** How a venue adjusts. An action can override most of these. */
export interface Rules {
  ratioDecimals: number;
  ratioRounding: RatioRounding;
  dividendMethod: DividendMethod;
  /** A subtraction takes the ordinary dividend of the same day too. */
  subtractOrdinaryDividend: boolean;
  /** Reverse splits, takeovers and rights change what is delivered, and leave strike and lot alone. */
  adjustDeliverable: boolean;
  /** A deliverable holds whole shares. The fraction waits for a price, and then becomes cash. */
  wholeShares: boolean;
  /** The cash of a mixed offer joins the deliverable, and the ratio takes the shares alone. */
  deliverOfferCash: boolean;
  /** At a takeover or spin-off, contracts end at what the last cum close makes them worth. */
  expireEarly: boolean;
  /** Lots are cut to their decimals, not rounded to the nearest. */
  cutLots: boolean;
  /** A future's margin runs on from its value before the action, so rounding its price and lot moves no money. */
  carryFutureValue: boolean;
  optionLotDecimals: number;
  futureLotDecimals: number;
  futurePriceDecimals: number;
  dividendFuturePriceDecimals: number;
  /** A whole-number split multiplies positions and keeps the lot. Otherwise the lot grows. */
  multiplyPositions: boolean;
  raiseVersion: boolean;
  /** Options are paid what rounding their lot gave or took. */
  equalisation: boolean;
  /** What is rounded to the cent: the amount per contract, each position's total, or a contract's value before and after. */
  equalisationRounding: (typeof EQUALISATION_ROUNDINGS)[number];
  oddLot: OddLotTreatment;
  adjustFuturesWithoutOpenInterest: boolean;
}

/** The ratio method with whole lots. A rulebook states where it differs, and the rules on which venues are divided. */
export const USUAL_RULES = {
  ratioRounding: 'RATIO',
  dividendMethod: 'RATIO',
  subtractOrdinaryDividend: false,
  adjustDeliverable: false,
  wholeShares: false,
  deliverOfferCash: false,
  expireEarly: false,
  cutLots: false,
  carryFutureValue: false,
  equalisationRounding: 'PER_CONTRACT',
  optionLotDecimals: 0,
  futureLotDecimals: 0,
  futurePriceDecimals: 4,
  dividendFuturePriceDecimals: 4,
  raiseVersion: false,
  oddLot: 'MOVE',
} as const satisfies Partial<Rules>;

/** One venue, as data. */
export interface Rulebook {
  venue: string;
  name: string;
  /** Short names and market identifier codes, by which a file may name it too. */
  otherNames: readonly string[];
  holidays: Holidays;
  /** Where holidays are announced year by year: the years for which `holidays` is complete. */
  holidayYears?: readonly number[];
  /** For a contract that states none. */
  strikeDecimals: number;
  /** The tick of adjusted strikes and reference prices, for a contract that states none. Without one, decimals decide. */
  strikeStep?: DecimalText;
  /** Its options also go by OSI symbols. */
  osiSymbols?: boolean;
  /** A new lot from `lot` up to `below` becomes `lot`. */
  keptLot?: { lot: DecimalText; below: DecimalText };
  /** The venue does not usually adjust for a smaller dividend: one below both amounts of `cash`, or a part of the share's price. */
  leastDividend?: { cash?: { perShare: DecimalText; perContract: DecimalText }; ofPrice?: DecimalText };
  /** How far in the money, per share, an option must expire for a day's close to exercise it. */
  exerciseThreshold: DecimalText;
  /** A new series takes the lot of its expiry, if that was adjusted in place. Otherwise the standard lot. */
  newSeriesTakesLotOfExpiry: boolean;
  /** A ratio changes the contract's standard lot too, so that expiries listed later take the new lot. */
  adjustsStandardLot?: boolean;
  /** The ratio of a rights issue or spin-off comes from the ex-date's trading, so the terms can only estimate it. */
  valuesEntitlementsOnExDate?: boolean;
  /** False where `oddLot` is a guess, so that a preview which relies on it says so. */
  oddLotPracticeKnown: boolean;
  /** The rules are known to hold only from this day. `before` is a sentence on what is known of earlier ones. */
  attested?: { from: string; before: string };
  rules: Rules;
  /** Later changes, oldest first. Each holds for actions effective on or after its date. */
  amendments: readonly { from: string; rules: Partial<Rules> }[];
}

export function rulesOn(rulebook: Rulebook, date: BusinessDate): Rules {
  return rulebook.amendments
    .filter((amendment) => amendment.from <= date)
    .reduce<Rules>((rules, amendment) => ({ ...rules, ...amendment.rules }), rulebook.rules);
}

export function unattestedWarnings({ name, attested }: Rulebook, date: string): string[] {
  if (!attested || date >= attested.from) return [];
  return [
    `${name}'s rules are attested only from ${attested.from.slice(0, 4)}. ${attested.before} Check the figures against the notice.`,
  ];
}
