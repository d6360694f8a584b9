import { Decimal as DecimalJs } from 'decimal.js';
import { expect, test } from 'vitest';
import { rulebooks } from '../../src/adjustment/rulebooks/index.js';
import { rulesOn } from '../../src/adjustment/rules.js';
import { parseDate } from '../../src/domain/business-date.js';
import { sharedDesk } from '../support/shared-desk.js';
import { isinOf } from '../support/desk.js';
import { type Random, seededRandom } from '../support/random.js';

const Decimal = DecimalJs.clone({ precision: 60 });
type Decimal = DecimalJs;
const d = (value: DecimalJs.Value) => new Decimal(value);
const half = (decimals: number) => d(10).pow(-decimals).div(2);
const desk = await sharedDesk();
const ROUNDS = 4;

/**
 * Each event with the price at which a shareholder is as well off afterwards, reasoned from the holding and not from
 * the product's formulas. `cum` is what a contract is worth per share before: an ordinary dividend is not made up for.
 */
function eventsOf(random: Random, price: Decimal) {
  const part = () => price.times(random.int(1, 30)).div(100).toDecimalPlaces(3);
  const [a, b] = [random.int(1, 12), random.int(1, 12)];
  const [cash, more, rate] = [part(), part(), d(random.int(50, 150)).div(100)];
  const [held, received] = [String(a), String(b)];
  const shares = (sharesBefore: number, sharesAfter: number) => ({
    sharesBefore: `${sharesBefore}`,
    sharesAfter: `${sharesAfter}`,
  });
  const byShares = (type: string, from: number, to: number) => ({
    type,
    terms: { shareRatio: shares(from, to) },
    ex: price.times(from).div(to),
  });
  const acquirerPrice = price.minus(cash).times(a).div(b).toDecimalPlaces(4);
  const offer = { acquirerIsin: isinOf(1), sharesHeld: held, sharesReceived: received };
  const spunOffPrice = cash.times(a).div(b).toDecimalPlaces(4);
  return [
    byShares('STOCK_SPLIT', 1, 1 + b),
    byShares('BONUS_ISSUE', a, a + b),
    byShares('REVERSE_SPLIT', a + b, a),
    {
      type: 'RIGHTS_ISSUE',
      terms: {
        rightsIssue: { sharesHeld: held, sharesOffered: received, subscriptionPrice: cash, dividendDisadvantage: more },
      },
      ex: price
        .times(a)
        .plus(cash.plus(more).times(b))
        .div(a + b),
    },
    {
      type: 'SPECIAL_DIVIDEND',
      terms: { specialDividend: { amount: cash, ordinaryAmount: more, currency: 'USD', exchangeRate: rate } },
      cum: price.minus(more.times(rate)),
      ex: price.minus(more.plus(cash).times(rate)),
    },
    {
      type: 'CAPITAL_REPAYMENT',
      terms: { capitalRepayment: { amount: cash, ...shares(a + b, a) } },
      ex: price
        .minus(cash)
        .times(a + b)
        .div(a),
    },
    {
      type: 'CAPITAL_REPAYMENT',
      terms: { capitalRepayment: { amount: cash, per: 'NEW_SHARE', ...shares(a + b, a) } },
      ex: price
        .times(a + b)
        .div(a)
        .minus(cash),
    },
    { type: 'SHARE_OFFER', terms: { shareOffer: offer }, ex: price.times(a).div(b) },
    {
      type: 'SHARE_OFFER',
      terms: { shareOffer: { ...offer, cashPerShare: cash, acquirerPrice } },
      cum: acquirerPrice.times(b).div(a).plus(cash),
      ex: acquirerPrice,
    },
    {
      type: 'SPIN_OFF',
      terms: { spinOff: { sharesHeld: held, sharesReceived: received, spunOffPrice } },
      ex: price.minus(spunOffPrice.times(b).div(a)),
    },
  ] as { type: string; terms: object; cum?: Decimal; ex: Decimal }[];
}

const eras = rulebooks.flatMap((rulebook) =>
  ['2010-06-01', ...rulebook.amendments.map(({ from }) => from)].map((date) => ({
    rulebook,
    venue: rulebook.venue,
    date,
  })),
);
const LISTS = `strikes { after } optionLots { after equalisationFactor } lepoLots { after equalisationFactor }
  futureLots { after } futurePrices { after }`;

test.each(eras)(
  '$venue on $date keeps the value of a contract through every ratio event',
  async ({ rulebook, venue, date }) => {
    const rules = rulesOn(rulebook, parseDate(date));
    const seed = eras.findIndex((era) => era.venue === venue && era.date === date) + 1;
    const random = seededRandom(seed);
    for (let round = 0; round < ROUNDS; round++) {
      const price = d(random.int(500, 90_000)).div(100);
      for (const { type, terms, ex, cum = price } of eventsOf(random, price)) {
        const [strike, lot] = [
          price.times(random.int(50, 150)).div(100).toDecimalPlaces(2),
          d(random.pick([100, 101, 500, 1000])),
        ];
        const lepo = { strike: d('0.01'), lotSize: lot };
        const figures = {
          strikes: [strike],
          optionLots: [lot],
          lepos: [lepo],
          futureLots: [lot],
          futurePrices: [price],
        };
        const input = { venue, type, effectiveDate: date, terms, cumPrice: price, ...figures };
        const { calculation: after, userErrors } = await desk.query(
          'adjustmentCalculate',
          { input },
          `userErrors { message } calculation { ratio positionMultiplier ${LISTS} }`,
        );
        const context = `seed ${seed}: ${JSON.stringify(input)}`;
        expect(userErrors, context).toEqual([]);
        const within = (what: string, actual: Decimal, wanted: Decimal, bound: Decimal) =>
          expect(
            actual.minus(wanted).abs().lte(bound),
            `${what} is ${actual}, not ${wanted} within ${bound}; ${context}`,
          ).toBe(true);

        // A contract is worth lot x (share - strike). Both products must hold, each to within its own roundings.
        const [ratio, times] = [d(after.ratio), after.positionMultiplier];
        const ratioError = half(rules.ratioDecimals);
        within('the ratio', ratio, ex.div(cum), ratioError);
        const contract = (
          what: string,
          newLot: string,
          decimals: number,
          old: Decimal,
          next: Decimal,
          error: Decimal,
        ) => {
          const shares = d(newLot).times(times);
          const lotError = half(decimals).times(times).times(old).times(ratio);
          within(
            what,
            shares.times(next),
            lot.times(old),
            shares.times(error.plus(ratioError.times(old))).plus(lotError),
          );
        };
        const [option, future] = [after.optionLots[0], after.futureLots[0]];
        contract('the shares of an option', option.after, rules.optionLotDecimals, cum, ex, d(0));
        contract(
          'the strike money',
          option.after,
          rules.optionLotDecimals,
          strike,
          d(after.strikes[0].after),
          half(rulebook.strikeDecimals),
        );
        contract(
          'a future',
          future.after,
          rules.futureLotDecimals,
          price,
          d(after.futurePrices[0].after),
          half(rules.futurePriceDecimals),
        );
        if (times > 1) continue;

        // Equalisation takes out the rounding of the lot, for a LEPO too.
        const [lepoBefore, lepoAfter] = [
          price.minus(lepo.strike),
          price.times(ratio).toDecimalPlaces(8).minus(lepo.strike),
        ];
        const worth = d(after.lepoLots[0].after).times(lepoAfter);
        within('a LEPO', worth, lot.times(lepoBefore), half(rules.optionLotDecimals).times(lepoAfter));
        if (!rules.equalisation) continue;
        within('an equalised option', ratio.times(option.after).minus(option.equalisationFactor ?? 0), lot, d(0));
        within(
          'an equalised LEPO',
          worth.minus(lepoBefore.times(after.lepoLots[0].equalisationFactor ?? 0)),
          lot.times(lepoBefore),
          half(12),
        );
      }
    }
  },
);
