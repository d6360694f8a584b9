import { expect, test } from 'vitest';
import { AMSTERDAM as venue, CUM, EX, listCompany, TRADED } from '../support/company.js';
import type { Desk } from '../support/desk.js';
import { seededRandom } from '../support/random.js';
import { durablePostgres, report, rounds, SEED, TIMEOUT, times, twoServers } from './rig.js';
import { strikeWrites } from './strikes.js';

const postgres = await durablePostgres();
const DAY = { input: { venue, date: EX } };

/**
 * A1 has bought 3 futures at 12 from B1. They stand at 15, and three days are still to be margined. It also holds 10 calls
 * at 10 that expire with the share at 12, of which B1 wrote 6 and C1 wrote 4.
 */
async function openShare(desk: Desk, code: string) {
  const company = await listCompany(desk, code);
  const { isin } = company;
  const [future, call] = [await company.listFuture(`${code}F`), company.call('10', { expiry: EX })];
  await company.list(call);
  await company.post(
    { series: future, quantity: 3, price: '12' },
    { series: call, quantity: 6 },
    { series: call, quantity: 4, seller: 'C1' },
  );
  const prices = Object.entries({ [TRADED]: '12', [CUM]: '13', [EX]: '15' });
  await desk.must('settlementPricesRecord', {
    input: prices.map(([date, price]) => ({ series: future, date, price })),
  });
  await desk.must('sharePricesRecord', { input: [{ isin, date: EX, price: '12', currency: 'EUR' }] });

  const cashOf = async (account: string) =>
    Number((await desk.query('cashTotals', { filter: { isin, account } }, 'amount'))[0]?.amount ?? 0);
  return {
    ...company,
    future,
    call,
    state: async () => ({
      held: await company.positions(EX, { account: 'A1' }),
      cash: await Promise.all(['A1', 'B1', 'C1'].map(cashOf)),
      exercises: (await desk.query('exercises', { filter: { isin } }, 'totalCount')).totalCount,
    }),
    open: { held: [`A1 ${code} 10 x100 10/0`, `A1 ${code}F x100 3/0`], cash: [0, 0, 0], exercises: 0 },
    /** With so many more bought from B1. A future gains 300, and a call pays its strike of 1,000. */
    closed: ({ futures = 0, calls = 0 } = {}) => ({
      held: [`A1 ${code}F x100 ${3 + futures}/0`],
      cash: [300 * (3 + futures) - 1000 * (10 + calls), 1000 * (6 + calls) - 300 * (3 + futures), 4000],
      exercises: 3,
    }),
  };
}

test(
  'a fault in mid-close leaves every share closed or none, and a retry has one effect',
  { timeout: TIMEOUT },
  async () => {
    const faults = { CUT: rounds(0, 4), KILL: rounds(1, 4), CRASH: rounds(1, 4) };
    const counts = await strikeWrites(postgres, faults, async (desk, code) => {
      const shares = [await openShare(desk, `${code}A`), await openShare(desk, `${code}B`)];
      return {
        send: () => desk.must('dayClose', DAY),
        state: () => Promise.all(shares.map((share) => share.state())),
        none: shares.map((share) => share.open),
        all: shares.map((share) => share.closed()),
      };
    });
    report("Outages in a day's close", counts);
  },
);

test(
  'a close books once beside another, and takes in every trade that is confirmed',
  { timeout: TIMEOUT },
  async () => {
    const { database, desks, desk } = await twoServers(postgres);
    const random = seededRandom(SEED);
    const close = (own: Desk) => own.must('dayClose', DAY, 'count leftOut { reasons }');
    const counts = { races: rounds(1, 3), futures: 0, calls: 0, refused: 0 };

    for (let round = 0; round < counts.races; round++) {
      const twice = await openShare(desk, `T${round}`);
      const answers = await database.inTurn(
        () => close(desks[round % 2]!),
        () => close(desks[1 - (round % 2)]!),
      );
      // Three margin days and one expiry.
      expect(answers).toMatchObject([
        { count: 4, leftOut: [] },
        { count: 0, leftOut: [] },
      ]);
      expect(await twice.state()).toEqual(twice.closed());

      const raced = await openShare(desk, `R${round}`);
      const bought = { futures: 0, calls: 0 };
      const trades = [
        async (own: Desk) => {
          const input = [raced.trade({ series: raced.future, tradeDate: EX, quantity: 1, price: '12' })];
          await own.must('tradesPost', { input });
          bought.futures++;
        },
        // Once the expiry is booked, it would change the exercises, which takes a restatement.
        async (own: Desk) => {
          const input = [raced.trade({ series: raced.call, tradeDate: EX, quantity: 1 })];
          const { userErrors } = await own.attempt('tradesPost', { input });
          if (userErrors.length === 0) return void bought.calls++;
          expect(userErrors).toMatchObject([{ message: expect.stringContaining('restate') }]);
          counts.refused++;
        },
      ];
      // The close sets off amid the trades of one of four callers, which has bought both before and buys both after.
      const caller = random.int(0, 3);
      await Promise.all(
        times(4, async (own) => {
          for (let i = 0; i < 4; i++) {
            if (own === caller && i === 2) expect(await close(random.pick(desks))).toMatchObject({ count: 4 });
            await trades[(own + i) % 2]!(random.pick(desks));
          }
        }),
      );
      // Each starts with a share of the instrument's lock, and then needs all of it.
      await Promise.all(times(6, () => trades[1]!(random.pick(desks))));
      expect(await raced.state()).toEqual(raced.closed(bought));
      await desk.expectIntact();
      counts.futures += bought.futures;
      counts.calls += bought.calls;
    }
    report("Trades racing a day's close", counts);
    expect(Math.min(counts.calls, counts.refused)).toBeGreaterThan(0);
  },
);
