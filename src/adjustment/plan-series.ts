import { decimal, type DecimalText } from '../domain/decimal.js';
import { nameSeries } from '../domain/market.js';
import { refuse } from '../domain/refusal.js';
import { type ContractInstruction, type Figure, FIGURES, methodOf, nameType } from './action.js';
import { adjustLot, adjustPrice, adjustStrike, type Basis, lotDifference, priceDecimals } from './arithmetic.js';
import type { Book, BookContract, BookSeries, SeriesTerms } from './book.js';
import { deliverableAfter, isBasket, underlyingAfter } from './deliverable.js';
import type { Override } from './overrides.js';
import type { Pricing, SeriesPlan } from './plan.js';
import type { Figures } from './select-series.js';
import { valuate } from './valuation.js';

/** One series, with all that bears on it. */
export interface Subject {
  basis: Basis;
  book: Book;
  isinChanges: boolean;
  contract: BookContract;
  instruction: ContractInstruction | undefined;
  contractHeld: boolean;
  series: BookSeries;
  /** The notice's own figures for it. */
  figures: Figures;
}

type Outcome = Pick<SeriesPlan, 'treatment' | 'rule'> & Partial<SeriesPlan>;

export function planSeries(subject: Subject): SeriesPlan {
  const { basis, book, contract, series, figures } = subject;
  const pricing: Pricing = { ratio: '1' };
  if (contract.kind !== 'OPTION') pricing.referenceDecimals = priceDecimals(basis.rules, contract.kind);
  const plan = {
    seriesId: series.id,
    beforeTermsId: series.termsId,
    after: sameTerms(series),
    remainder: null,
    newTerms: true,
    multiplier: 1,
    unroundedStrike: null,
    unroundedLotSize: null,
    overrides: [],
    pricing,
    ...decide(subject, pricing),
  };
  for (const figure of FIGURES) {
    const used = figure === 'fairValue' ? plan.pricing.closeOut : plan.overrides.some(({ name }) => name === figure);
    if (figures[figure] !== undefined && !used) {
      const message = `${figure} is given for ${nameSeries(series)}, which has no use for it. ${plan.rule}`;
      refuse('INVALID', message, ['input', 'seriesOverrides']);
    }
  }
  const cancelsOrders = subject.isinChanges || (plan.treatment !== 'UNCHANGED' && !subject.instruction?.leaveAlone);
  return { ...plan, cancelsOrders, valuation: valuate(plan.pricing, book.prices.get(series.id) ?? null) };
}

function sameTerms({ code, instrumentId, strike, lotSize, version, deliverable }: SeriesTerms): SeriesTerms {
  return { code, instrumentId, strike, lotSize, version, deliverable };
}

function decide(subject: Subject, pricing: Pricing): Outcome {
  const { basis, contract, instruction, series, isinChanges } = subject;
  const method = methodOf(basis.event);
  const takeover = basis.event.type === 'SHARE_OFFER';

  if (instruction?.leaveAlone || instruction?.leaveExpiriesAlone?.includes(series.expiry)) {
    const overrides = [{ name: 'leaveAlone', value: 'true', instead: 'false' }];
    return { treatment: 'LEFT_ALONE', rule: 'The notice leaves it alone.', newTerms: isinChanges, overrides };
  }
  if (method === 'CLOSE_OUT') return closeOut(subject, pricing);
  if (method !== 'PACKAGE' && basis.ratio === '1' && basis.multiplier === 1 && !takeover) {
    return isinChanges
      ? { treatment: 'REDESIGNATED', rule: 'Only the ISIN changes.' }
      : { treatment: 'UNCHANGED', rule: 'The ratio is 1, so there is nothing to adjust.', newTerms: false };
  }
  if (method === 'PACKAGE' || isBasket(series.deliverable)) return intoBasket(subject);
  if (contract.kind !== 'OPTION' && !subject.contractHeld && !basis.rules.adjustFuturesWithoutOpenInterest) {
    const rule = `${contract.code} has no open interest, so it is only redesignated.`;
    return { treatment: 'NO_OPEN_INTEREST', rule, after: redesignated(subject), newTerms: isinChanges || takeover };
  }
  return byRatio(subject, pricing);
}

function redesignated({ basis, book, series }: Subject): SeriesTerms {
  const instrumentId = underlyingAfter(basis, book, series.instrumentId);
  return { ...sameTerms(series), instrumentId, deliverable: deliverableAfter(basis, book, series.deliverable) };
}

function closeOut({ basis, book, contract, series, figures }: Subject, pricing: Pricing): Outcome {
  const name = nameSeries(series);
  if (isBasket(series.deliverable)) {
    const message =
      `${name} delivers a basket that includes this share, and a ${nameType(basis.event.type)} cannot turn part of a ` +
      `basket into cash. Give its fairValue to close it whole, or set leaveAlone on ${contract.code}.`;
    if (figures.fairValue === undefined) refuse('CONFLICT', message, ['input', 'contracts']);
  }
  const future = contract.kind !== 'OPTION';
  if (book.held.has(series.id) && figures.fairValue === undefined) {
    const message = `${name} has open positions but no fair value. Give it in seriesOverrides.`;
    refuse('MISSING_PRICE', message, ['input', 'seriesOverrides']);
  }
  if (book.held.has(series.id) && future && !book.prices.has(series.id)) {
    refuse('MISSING_PRICE', `${name} is closed against its settlement price of ${book.lastCumDate}. Record it first.`);
  }
  return {
    treatment: 'CLOSED_OUT',
    rule: "Positions are closed at the exchange's fair value.",
    multiplier: 0,
    pricing: { ...pricing, closeOut: { lotSize: series.lotSize, future, fairValue: figures.fairValue } },
  };
}

function intoBasket(subject: Subject): Outcome {
  const { basis, series, instruction } = subject;
  const spinOff = methodOf(basis.event) === 'PACKAGE';
  return {
    treatment: 'BASKET',
    rule: spinOff
      ? 'The spun-off shares join the deliverable; strike and lot stay.'
      : "The share is part of a basket: its quantity is divided by the ratio; the basket's strike and lot stay.",
    after: { ...redesignated(subject), code: instruction?.adjustedCode ?? series.code },
  };
}

function byRatio(subject: Subject, basePricing: Pricing): Outcome {
  const { basis, book, contract, instruction, series, figures } = subject;
  const { rules, ratio, multiplier } = basis;
  const overrides: Override[] = [];
  const choose = (name: Figure, published: DecimalText | undefined, computed: DecimalText | null): typeof computed => {
    if (published !== undefined) overrides.push({ name, value: published, instead: computed });
    return published ?? computed;
  };

  const standard = series.lotSize === contract.standardLotSize;
  const publishedLot = figures.adjustedLotSize ?? (standard ? instruction?.adjustedLotSize : undefined);
  const lepoStrike = series.lepo && publishedLot === undefined ? (series.strike ?? undefined) : undefined;
  const lot = adjustLot(basis, contract.kind, series.lotSize, lepoStrike);
  const lotSize = choose('adjustedLotSize', publishedLot, lot.value) ?? lot.value;
  const exact = series.strike && !series.lepo ? adjustStrike(basis, series.strike, contract.strikeDecimals) : null;
  const strike = series.strike && choose('adjustedStrike', figures.adjustedStrike, exact?.value ?? series.strike);
  if (lotSize === '0' || strike === '0') {
    const [what, value] = lotSize === '0' ? ['lot', lot.unrounded] : ['strike', exact?.unrounded];
    refuse('INVALID', `The ${what} of ${nameSeries(series)} would be ${value}, which rounds to zero.`, ['input']);
  }

  const pricing: Pricing = { ...basePricing, ratio };
  const price = book.prices.get(series.id) ?? null;
  const difference = lotDifference(basis, series.lotSize, lotSize);
  if (pricing.referenceDecimals !== undefined) {
    choose(
      'referencePrice',
      figures.referencePrice,
      price && adjustPrice(ratio, price, pricing.referenceDecimals).value,
    );
    pricing.referencePrice = figures.referencePrice;
  } else {
    const due = rules.equalisation && difference !== '0' && !(multiplier > 1 && lotSize === series.lotSize);
    const decimals = rules.equalisationRounding === 'PER_CONTRACT' ? contract.cashDecimals : undefined;
    if (due) pricing.equalisation = { lotDifference: difference, decimals };
    choose('equalisation', figures.equalisation, valuate(pricing, price).cashPerContract);
    if (figures.equalisation !== undefined) {
      pricing.equalisation = { lotDifference: difference, decimals, published: figures.equalisation };
    }
  }

  const version = series.version + (rules.raiseVersion ? 1 : 0);
  return {
    ...place(subject, { ...redesignated(subject), strike, lotSize, version }),
    multiplier,
    unroundedStrike: exact?.unrounded ?? null,
    unroundedLotSize: lot.unrounded,
    overrides,
    pricing,
  };
}

/** Decides which contract holds the adjusted series. */
function place({ basis, contract, instruction, series }: Subject, after: SeriesTerms): Outcome {
  const { standardLotSize: standard } = contract;
  const { lotSize } = after;
  const oClass = instruction?.adjustedCode;
  const oddLot = instruction?.oddLot ?? basis.rules.oddLot;
  // A takeover's new code replaces the old one whatever the lot, since the old share is gone.
  const renamed = basis.event.type === 'SHARE_OFFER';

  if (oClass && oddLot !== 'IN_PLACE' && (lotSize !== standard || renamed)) {
    const above = decimal(lotSize).minus(standard);
    if (above.gt(0) && oddLot === 'DIVIDE' && contract.kind === 'OPTION' && contract.openForNewSeries && !renamed) {
      return {
        treatment: 'DIVIDED',
        rule: `A lot of ${lotSize} is above the standard ${standard}, so each contract becomes one ${contract.code} and one ${oClass} for the rest.`,
        after: { ...after, lotSize: standard },
        remainder: { ...after, code: oClass, lotSize: above.toFixed() },
      };
    }
    const why = renamed ? 'The share is taken over' : `A lot of ${lotSize} is not the standard ${standard}`;
    return { treatment: 'MOVED', rule: `${why}, so the series moves to ${oClass}.`, after: { ...after, code: oClass } };
  }
  if (basis.multiplier > 1) {
    const lot = lotSize === series.lotSize ? 'stays' : 'becomes';
    const rule = `Positions are multiplied by ${basis.multiplier} and the lot ${lot} ${lotSize}.`;
    return { treatment: 'MULTIPLIED', rule, after };
  }
  const rule = series.lepo
    ? 'A LEPO keeps its strike X; its lot is multiplied by (P - X) / (P x R - X).'
    : `The ${after.strike ? 'strike' : 'price'} is multiplied and the lot divided by the ratio, in the same contract.`;
  return { treatment: 'IN_PLACE', rule, after };
}
