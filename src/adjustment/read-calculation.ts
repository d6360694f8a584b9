import { z } from 'zod';
import { parseDate } from '../domain/business-date.js';
import { withoutAbsent } from '../domain/collections.js';
import { type DecimalText, parseDecimal } from '../domain/decimal.js';
import { parseIsin } from '../domain/isin.js';
import { type Field, Refusal } from '../domain/refusal.js';
import { ACTION_TYPES, type ActionEvent } from './action.js';
import { DIVIDEND_METHODS, EQUALISATION_ROUNDINGS, ODD_LOT_TREATMENTS } from './rules.js';

/** An event and the figures to adjust for it. Every decimal is a string in plain notation. */
export interface CalculationInput extends Omit<ActionEvent, 'effectiveDate'> {
  /** YYYY-MM-DD. It chooses the era of the venue's rules. */
  effectiveDate: string;
  /** Default: the venue's. */
  strikeDecimals?: number;
  /** The tick of strikes and futures prices. Default: the venue's, if it has one. */
  strikeStep?: DecimalText;
  strikes?: DecimalText[];
  optionLots?: DecimalText[];
  lepos?: { strike: DecimalText; lotSize: DecimalText }[];
  futureLots?: DecimalText[];
  futurePrices?: DecimalText[];
  dividendFuturePrices?: DecimalText[];
}

/** Text read by one of the domain's parsers, whose refusal becomes the issue. */
function parsed<T>(parse: (text: string) => T): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return parse(text);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });
}

const figure = parsed(parseDecimal);
const [maybe, figures] = [figure.optional(), z.array(figure).optional()];
const [count, flag, isin] = [z.number().optional(), z.boolean().optional(), parsed(parseIsin).optional()];
const exchange = { sharesHeld: figure, sharesReceived: figure };

// Strict throughout: a misspelt ordinaryAmount that was passed over would give a plausible wrong ratio.
const terms = z.strictObject({
  shareRatio: z.strictObject({ sharesBefore: figure, sharesAfter: figure }),
  specialDividend: z.strictObject({
    amount: figure,
    ordinaryAmount: maybe,
    currency: z.string().optional(),
    exchangeRate: maybe,
  }),
  rightsIssue: z.strictObject({
    sharesHeld: figure,
    sharesOffered: figure,
    subscriptionPrice: figure,
    dividendDisadvantage: maybe,
  }),
  capitalRepayment: z.strictObject({
    amount: figure,
    ordinaryAmount: maybe,
    per: z.enum(['OLD_SHARE', 'NEW_SHARE']).optional(),
    sharesBefore: maybe,
    sharesAfter: maybe,
  }),
  shareOffer: z.strictObject({ ...exchange, acquirerIsin: isin, cashPerShare: maybe, acquirerPrice: maybe }),
  cashOffer: z.strictObject({ amount: figure, lastExpiry: parsed(parseDate).optional() }),
  spinOff: z.strictObject({
    ...exchange,
    method: z.enum(['PACKAGE', 'RATIO']).optional(),
    spunOffIsin: isin,
    spunOffPrice: maybe,
  }),
});

const overrides = z.strictObject({
  ratioDecimals: count,
  strikeDecimals: count,
  optionLotDecimals: count,
  futureLotDecimals: count,
  futurePriceDecimals: count,
  dividendFuturePriceDecimals: count,
  multiplyPositions: flag,
  positionMultiplier: count,
  raiseVersion: flag,
  equalisation: flag,
  equalisationRounding: z.enum(EQUALISATION_ROUNDINGS).optional(),
  oddLot: z.enum(ODD_LOT_TREATMENTS).optional(),
  adjustFuturesWithoutOpenInterest: flag,
  dividendMethod: z.enum(DIVIDEND_METHODS).optional(),
  adjustDeliverable: flag,
  wholeShares: flag,
  expireEarly: flag,
  cutLots: flag,
});

const calculation = z.strictObject({
  venue: z.string(),
  type: z.enum(ACTION_TYPES),
  effectiveDate: parsed(parseDate),
  terms: terms.partial().optional(),
  cumPrice: maybe,
  ratio: maybe,
  overrides: overrides.optional(),
  strikeDecimals: count,
  strikeStep: maybe,
  cashInLieuPrice: maybe,
  strikes: figures,
  optionLots: figures,
  lepos: z.array(z.strictObject({ strike: figure, lotSize: figure })).optional(),
  futureLots: figures,
  futurePrices: figures,
  dividendFuturePrices: figures,
});

/** Does for a library caller what the API's types do for a request. */
export function readCalculation(given: CalculationInput): CalculationInput & ActionEvent {
  const result = calculation.safeParse(withoutAbsent(given));
  if (result.success) return result.data;
  throw new Refusal(
    result.error.issues.map(({ path, message }) => {
      const field = ['input', ...path] as Field;
      return { code: 'INVALID', message: `${field.join('.')}: ${message}`, field };
    }),
  );
}
