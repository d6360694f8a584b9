import type { ActionTerms } from '../../adjustment/action.js';
import { decimal, roundHalfUp, sum } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { type EventType, REPAYMENT, SPECIAL } from './event-type.js';
import { type Findings, firstOf, type Found } from './findings.js';
import { type Amount, amountsOf, MONEY, NUMBER } from './numbers.js';
import type { Passage } from './passage.js';
import { gap, pattern, piece } from './pattern.js';
import { type Proportion, readProportion } from './share-counts.js';

export interface TermsContext {
  body: Passage;
  findings: Findings;
  type: EventType;
  eurex: boolean;
  /** The share's currency, where the notice or the market tells. */
  currency?: string;
  cumPrice?: Amount;
  ratio?: Found;
  /** The acquirer, or the company that is spun off. */
  otherIsin?: Found<Isin>;
}

type Figures = Record<string, Found | undefined>;

const TO_AMOUNT = piece`${gap(80, piece`dividend|Cum event|closing|Ratio\b|nominal|par value|total|\. The\b| - `)}[:=]? ?(?<at>${MONEY})`;
const ORDINARY = piece`(?<!(?:special|extraordinary|exceptional) )\b(?:ordinary|regular|final|interim|annual|normal|quarterly) (?:(?:cash|gross) )?dividend`;
const BEFORE_NAME = piece`(?<at>${MONEY})(?: per share)?(?: (?:is|as|will be))?(?: (?:considered|treated|regarded)(?: as)?)?(?: an?)?`;
const SPECIAL_AMOUNT = [pattern`${SPECIAL}${TO_AMOUNT}`, pattern`${BEFORE_NAME} (?:special|exceptional|extraordinary)`];
const ORDINARY_AMOUNT = [pattern`${ORDINARY}${TO_AMOUNT}`, pattern`${BEFORE_NAME} (?:ordinary|regular)`];
const REPAID = [
  pattern`(?:${REPAYMENT}|${SPECIAL}|\brepay(?:ment)?\b|\breturn\b|cash (?:amount|payment))${TO_AMOUNT}`,
  pattern`(?<at>${MONEY})(?: in cash)? (?:per|for each) `,
];
const SUBSCRIPTION = [
  pattern`(?:subscription|issue|offer) price${TO_AMOUNT}`,
  pattern`(?:subscription|issue) price(?: of| ?:) (?<at>${NUMBER})`,
  pattern`\bat (?:a price of )?(?<at>${MONEY})`,
];
const MISSED = [
  pattern`(?:dividend disadvantage|not (?:be )?(?:entitled to|eligible for)${gap(40, 'Ratio')}dividend)${TO_AMOUNT}`,
];
const CASH = [pattern`(?<at>${MONEY}) (?:in )?cash`, pattern`(?:\bcash|\bplus\b|shares? and\b)${TO_AMOUNT}`];
const PER_NEW = pattern`${MONEY}(?: in cash)? (?:per|for (?:each|every)) (?:new|consolidated|post-consolidation)`;
const PER_OLD = pattern`${MONEY}(?: in cash)? (?:per|for (?:each|every)) (?:old|existing|pre-consolidation)`;
const SAME_DAY = pattern`same (?:ex[- ]?)?(?:date|day)`;
const RATE = pattern`\b1 (?<from>[A-Z]{3}) = (?<at>${NUMBER}) (?<to>[A-Z]{3})\b`;
const BY_RATIO = pattern`Ratio Method|R-factor`;

const DEDUCTED = piece`(?:${MONEY}|${NUMBER})`;
const DEDUCTIONS = pattern`Cum event price(?: ?- ?${DEDUCTED}){1,3}`;
const DEDUCTION = pattern`- ?(?<at>${DEDUCTED})`;
const DIVISOR = pattern`(?<at>${NUMBER}) ?/ ?closing auction price`;

/** The event's figures, or nothing: terms with a part missing would give a plausible wrong ratio. */
export function readTerms(context: TermsContext): ActionTerms | undefined {
  const [key, figures] = figuresOf(context) ?? [];
  if (!key || !figures) return undefined;
  const { findings, currency } = context;
  const foreign = Object.values<Amount | undefined>(figures).find(
    (one) => one?.currency && one.currency !== (currency ?? 'EUR'),
  );
  if (foreign && !currency) {
    findings.warn(
      `The amounts are in ${foreign.currency}. Give the cum price in the same currency and unit.`,
      foreign.line,
    );
  } else if (foreign && !figures.currency) {
    const message = `The amount is in ${foreign.currency} and the share is priced in ${currency}. Convert it and enter the terms.`;
    return findings.warn(message, foreign.line);
  }
  const cited = Object.entries(figures).map(([name, found]) => [name, findings.cite(`terms.${key}.${name}`, found)]);
  return { [key]: Object.fromEntries(cited) as object };
}

function figuresOf(context: TermsContext): [keyof ActionTerms, Figures | undefined] | undefined {
  switch (context.type.value) {
    case 'STOCK_SPLIT':
    case 'REVERSE_SPLIT':
    case 'BONUS_ISSUE':
      return ['shareRatio', counts(context, 'sharesBefore', 'sharesAfter')];
    case 'RIGHTS_ISSUE':
      return ['rightsIssue', rightsIssue(context)];
    case 'SPECIAL_DIVIDEND':
      return ['specialDividend', specialDividend(context)];
    case 'CAPITAL_REPAYMENT':
      return ['capitalRepayment', capitalRepayment(context)];
    case 'SHARE_OFFER':
      return ['shareOffer', shareOffer(context)];
    case 'SPIN_OFF':
      return ['spinOff', spinOff(context)];
    default:
      return undefined;
  }
}

function counts(
  { body, type, eurex, findings }: TermsContext,
  heldName: string,
  givenName: string,
): Figures | undefined {
  const found: Proportion | undefined = readProportion(body, type.value, eurex, findings);
  if (!found) return undefined;
  const { held, given, line } = found;
  return { [heldName]: { value: held, line }, [givenName]: { value: given, line } };
}

/** Every statement of an amount. Null if one is unreadable, which is not the same as there being none. */
function stated({ body, findings }: TermsContext, forms: RegExp[]): Amount[] | null {
  const hits = firstOf(...forms.map((form) => body.find(form, 50)));
  const amounts = amountsOf(hits, findings);
  return amounts.length === hits.length ? amounts : null;
}

/** What a formula takes off the cum price: above the line, and below it. */
function deductions({ body, findings }: TermsContext): Amount[][] {
  return body.find(DEDUCTIONS, 2).map(({ start, end }) => amountsOf(body.slice(start, end).find(DEDUCTION), findings));
}

/** A notice may declare an amount in one currency and use its equivalent in the formula. */
function agreedAmount(
  { findings, currency }: TermsContext,
  what: string,
  amounts: (Amount | undefined)[],
): Amount | undefined {
  const local = amounts.filter((amount) => currency && amount?.currency === currency);
  const mixed = local.length > 0 ? amounts.filter((amount) => (amount?.currency ?? currency) === currency) : amounts;
  return findings.agreed(what, mixed);
}

function rightsIssue(context: TermsContext): Figures | undefined {
  const shares = counts(context, 'sharesHeld', 'sharesOffered');
  const [prices, missed] = [stated(context, SUBSCRIPTION), stated(context, MISSED)];
  if (!prices || !missed) return undefined;
  const [deducted = []] = deductions(context);
  const price = deducted.find(({ value }) => value === prices[0]?.value) ?? deducted[0];
  const divided = missed.length > 0 ? [] : (stated(context, [DIVISOR]) ?? []);
  const subscriptionPrice = agreedAmount(context, 'subscription price', [...prices, price, ...divided]);
  const dividends = [...missed, ...deducted.filter((one) => one !== price)];
  const dividendDisadvantage = agreedAmount(context, 'dividend that the new shares miss', dividends);
  if (!shares || !subscriptionPrice || (dividends.length > 0 && !dividendDisadvantage)) return undefined;
  return { ...shares, subscriptionPrice, dividendDisadvantage };
}

function specialDividend(context: TermsContext): Figures | undefined {
  const { body, findings, currency, cumPrice, ratio } = context;
  const special = stated(context, SPECIAL_AMOUNT);
  let ordinary = stated(context, ORDINARY_AMOUNT);
  if (!special || !ordinary) return undefined;
  const [above = [], below = []] = deductions(context);
  if (above[0]) {
    const total = (amounts: Amount[]): string => sum(amounts.map(({ value }) => value)).toFixed();
    special.push({ ...above[0], value: decimal(total(above)).minus(total(below)).toFixed() });
    if (below[0]) ordinary.push({ ...below[0], value: total(below) });
    else if (ordinary[0]) {
      findings.warn(
        "The notice's formula does not deduct this ordinary dividend, so the draft does not.",
        ordinary[0].line,
      );
      ordinary = [];
    }
  } else if (ordinary[0] && !(ratio && cumPrice) && !body.has(SAME_DAY)) {
    findings.warn(
      'The ordinary dividend is taken to go ex on the same day. If it does not, remove it.',
      ordinary[0].line,
    );
  }
  const amount = agreedAmount(context, 'special dividend', special);
  const ordinaryAmount = agreedAmount(context, 'ordinary dividend', ordinary);
  if (!amount || (ordinary.length > 0 && !ordinaryAmount)) return undefined;
  if (amount.currency && ordinaryAmount?.currency && amount.currency !== ordinaryAmount.currency) {
    return findings.warn(
      'The two dividends are in different currencies. Convert one and enter the terms.',
      amount.line,
    );
  }
  if (!currency || !amount.currency || amount.currency === currency) return { amount, ordinaryAmount };

  const rates = body.find(RATE, 50).filter(({ groups: { from, to } }) => from === amount.currency && to === currency);
  const exchangeRate = findings.agreed('exchange rate', amountsOf(rates, findings));
  return { amount, ordinaryAmount, currency: { value: amount.currency, line: amount.line }, exchangeRate };
}

function capitalRepayment(context: TermsContext): Figures | undefined {
  const { body, findings, type } = context;
  const repaid = stated(context, REPAID);
  if (!repaid) return undefined;
  const perNew = body.first(PER_NEW);
  const [deducted = []] = deductions(context);
  // A formula deducts the amount per old share, which differs from one that is quoted per new share.
  const amount = agreedAmount(context, 'repayment', perNew ? repaid : [...repaid, ...deducted]);
  const shares = counts(context, 'sharesBefore', 'sharesAfter');
  if (!amount || (type.consolidates && !shares)) return undefined;
  if (!shares) return { amount };
  if (!perNew && !body.has(PER_OLD) && deducted.length === 0) {
    findings.warn('The repayment is taken to be per share before the consolidation. Confirm it.', amount.line);
  }
  return { amount, per: { value: perNew ? 'NEW_SHARE' : 'OLD_SHARE', line: (perNew ?? amount).line }, ...shares };
}

function shareOffer(context: TermsContext): Figures | undefined {
  const { findings, otherIsin, cumPrice, ratio } = context;
  const shares = counts(context, 'sharesHeld', 'sharesReceived');
  const cash = stated(context, CASH);
  const cashPerShare = agreedAmount(context, 'cash amount', cash ?? []);
  if (!shares?.sharesHeld || !shares.sharesReceived || !cash || (cash.length > 0 && !cashPerShare)) return undefined;
  if (!otherIsin) findings.warn("The acquirer's ISIN was not found. Enter it as terms.shareOffer.acquirerIsin.");
  if (!cashPerShare) return { acquirerIsin: otherIsin, ...shares };
  if (shares.sharesHeld.value !== '1') {
    findings.warn('The cash is taken to be per share, not per group of shares. Confirm it.', cashPerShare.line);
  }

  // A notice does not reliably say whose close it gives. It is the acquirer's if it gives the published ratio.
  const received = decimal(shares.sharesReceived.value).div(shares.sharesHeld.value);
  const worth = cumPrice && cumPrice.value !== '0' && received.plus(decimal(cashPerShare.value).div(cumPrice.value));
  const fits =
    worth && ratio && roundHalfUp(decimal(1).div(worth), decimal(ratio.value).decimalPlaces()) === ratio.value;
  if (!fits && !ratio)
    findings.warn("An offer with cash needs the acquirer's close, as terms.shareOffer.acquirerPrice.");
  return { acquirerIsin: otherIsin, ...shares, cashPerShare, acquirerPrice: fits ? cumPrice : undefined };
}

function spinOff(context: TermsContext): Figures | undefined {
  const { body, findings, otherIsin, ratio } = context;
  const shares = counts(context, 'sharesHeld', 'sharesReceived');
  if (!shares) return undefined;
  const byRatio = ratio ? ratio.value !== '1' && ratio : body.first(BY_RATIO);
  if (byRatio && !ratio)
    findings.warn('The ratio method needs the value of a new share, as terms.spinOff.spunOffPrice.');
  if (!byRatio && !otherIsin)
    findings.warn("The new company's ISIN was not found. Enter it as terms.spinOff.spunOffIsin.");
  return { method: byRatio ? { value: 'RATIO', line: byRatio.line } : undefined, spunOffIsin: otherIsin, ...shares };
}
