// Every field of an action's details. Each list is typed by its input, so a field that the API gains must be added.
import { TERMS_OF } from '../../../src/domain/action-types.js';
import { capitalised, words } from '../../../src/report/wording.js';
import type * as api from '../../generated/operations.js';

export type Options = readonly (readonly [value: string, name: string])[];

export interface FieldSpec {
  label: string;
  kind: 'text' | 'decimal' | 'whole' | 'date' | 'dates' | 'flag' | 'choice' | 'venue';
  options?: Options;
  /** Whenever anything else in its group or row is given. */
  required?: boolean;
  hint?: string;
}
export type Specs = Record<string, FieldSpec>;
type SpecsOf<Input> = Record<keyof NonNullable<Input>, FieldSpec>;

const of =
  (kind: FieldSpec['kind'], options?: Options) =>
  (label: string, hint?: string): FieldSpec => ({ label, kind, options, hint });
const [text, decimal, whole, date, dates] = [of('text'), of('decimal'), of('whole'), of('date'), of('dates')];
const flag = of('flag', [
  ['true', 'Yes'],
  ['false', 'No'],
]);
const required = (spec: FieldSpec): FieldSpec => ({ ...spec, required: true });

export const named = (constant: string): string => capitalised(words(constant));

function optionsOf<Value extends string>(values: Record<Value, 1>): Options {
  return Object.keys(values).map((value) => [value, named(value)]);
}
const choice = <Value extends string>(label: string, values: Record<Value, 1>): FieldSpec =>
  of('choice', optionsOf(values))(label);

type TermsKind = keyof api.ActionTermsInput;

export const MAIN: SpecsOf<Omit<api.CorporateActionInput, 'terms' | 'overrides' | TableName>> = {
  noticeRef: required(text('Notice reference')),
  venue: required(of('venue')('Venue')),
  type: required(
    of(
      'choice',
      Object.keys(TERMS_OF).map((type) => [type, named(type)]),
    )('Event'),
  ),
  isin: required(text('ISIN')),
  newIsin: text('New ISIN'),
  effectiveDate: required(date('Effective date', 'The ex-date.')),
  lastCumDate: date('Last cum day', 'Default: the business day before.'),
  cumPrice: decimal('Cum price', 'The close on the last cum day.'),
  ratio: decimal('Published ratio'),
  sequence: whole('Sequence', 'Among actions on the same day.'),
  cashInLieuPrice: decimal('Cash-in-lieu price', 'Once booked, empty keeps it.'),
};

const sharesHeld = required(decimal('Shares held'));
const sharesReceived = required(decimal('Shares received'));
const amount = required(decimal('Amount per share'));
const ordinaryAmount = decimal('Ordinary dividend', 'With the same ex-date.');

export const TERMS: { [Kind in TermsKind]-?: SpecsOf<api.ActionTermsInput[Kind]> } = {
  shareRatio: {
    sharesBefore: required(decimal('Shares before')),
    sharesAfter: required(decimal('Shares after', 'The whole holding.')),
  },
  specialDividend: {
    amount,
    ordinaryAmount,
    currency: text('Declared in', "Only if not the share's currency."),
    exchangeRate: decimal('Exchange rate', "The share's currency for one of that."),
  },
  rightsIssue: {
    sharesHeld,
    sharesOffered: required(decimal('Shares offered')),
    subscriptionPrice: required(decimal('Subscription price')),
    dividendDisadvantage: decimal('Dividend disadvantage'),
  },
  capitalRepayment: {
    amount,
    ordinaryAmount,
    per: choice<api.ShareBasis>('Quoted per', { OLD_SHARE: 1, NEW_SHARE: 1 }),
    sharesBefore: decimal('Shares before', 'With a consolidation.'),
    sharesAfter: decimal('Shares after'),
  },
  shareOffer: {
    acquirerIsin: required(text("Acquirer's ISIN")),
    sharesHeld,
    sharesReceived,
    cashPerShare: decimal('Cash per share'),
    acquirerPrice: decimal("Acquirer's price", 'Needed with cash.'),
  },
  cashOffer: { amount, lastExpiry: date('Last expiry', 'If later ones are brought forward.') },
  spinOff: {
    method: choice<api.SpinOffMethod>('Method', { PACKAGE: 1, RATIO: 1 }),
    spunOffIsin: text("New company's ISIN"),
    sharesHeld,
    sharesReceived,
    spunOffPrice: decimal("New company's price", 'For the ratio method.'),
  },
};

const oddLot = choice<api.OddLotTreatment>('Odd lot', { DIVIDE: 1, MOVE: 1, IN_PLACE: 1 });

export const OVERRIDES: SpecsOf<api.RuleOverridesInput> = {
  ratioDecimals: whole('Ratio decimals'),
  strikeDecimals: whole('Strike decimals'),
  optionLotDecimals: whole('Option lot decimals'),
  futureLotDecimals: whole('Futures lot decimals'),
  futurePriceDecimals: whole('Futures price decimals'),
  dividendFuturePriceDecimals: whole('Dividend futures price decimals'),
  multiplyPositions: flag('Multiply positions'),
  positionMultiplier: whole('Position multiplier'),
  raiseVersion: flag('Raise the version'),
  equalisation: flag('Equalise options'),
  equalisationRounding: choice<api.EqualisationRounding>('Round equalisation', {
    PER_CONTRACT: 1,
    PER_POSITION: 1,
    PER_VALUE: 1,
  }),
  oddLot,
  adjustFuturesWithoutOpenInterest: flag('Adjust futures not held'),
  dividendMethod: choice<api.DividendMethod>('Dividend method', { RATIO: 1, SUBTRACT: 1, ADD_CASH: 1 }),
  adjustDeliverable: flag('Adjust the deliverable'),
  wholeShares: flag('Deliver whole shares'),
  expireEarly: flag('Expire early'),
  cutLots: flag('Cut lots, not round them'),
};

const CONTRACT: SpecsOf<api.ContractInstructionInput> = {
  code: required(text('Code')),
  adjustedCode: text('Adjusted code'),
  successorCode: text('Successor'),
  adjustedLotSize: decimal('New lot'),
  ratio: decimal('Own ratio'),
  oddLot,
  leaveAlone: flag('Leave alone'),
  leaveExpiriesAlone: dates('Expiries left alone'),
};

const PUBLISHED_ROW: SpecsOf<api.PublishedRowInput> = {
  permanentId: text('Series id'),
  code: text('Code'),
  expiry: date('Expiry'),
  expiryMonth: text('Month'),
  right: choice<api.OptionRight>('Right', { CALL: 1, PUT: 1 }),
  strike: decimal('Strike'),
  version: whole('Version'),
  lotSize: decimal('Lot'),
  adjustedStrike: decimal('New strike'),
  adjustedLotSize: decimal('New lot'),
  referencePrice: decimal('Reference price'),
  equalisation: decimal('A long pays'),
  fairValue: decimal('Fair value'),
};

export interface TableSpec {
  title: string;
  columns: Specs;
  /** The columns that show even while they are empty. */
  usual: string[];
}
export type TableName = 'contracts' | 'publishedTable' | 'seriesOverrides';
export const TABLES: Record<TableName, TableSpec> = {
  contracts: { title: 'Contracts', columns: CONTRACT, usual: ['code', 'adjustedCode', 'successorCode'] },
  publishedTable: {
    title: "The exchange's table",
    columns: PUBLISHED_ROW,
    usual: ['code', 'expiryMonth', 'strike', 'adjustedStrike'],
  },
  seriesOverrides: {
    title: 'Figures to book as published',
    columns: PUBLISHED_ROW,
    usual: ['code', 'expiry', 'right', 'strike', 'fairValue'],
  },
};
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

/** The single values, by the path of the object that holds them. */
export const GROUPS: Record<string, Specs> = {
  '': MAIN,
  ...Object.fromEntries(Object.entries(TERMS).map(([kind, specs]) => [`terms.${kind}.`, specs])),
  'overrides.': OVERRIDES,
};

export const FIELDS = new Map(
  Object.entries(GROUPS).flatMap(([prefix, specs]) => Object.entries(specs).map(([key, spec]) => [prefix + key, spec])),
);
