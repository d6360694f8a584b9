// Share prices, and the day's close.
import { expect } from 'vitest';
import {
  abandonedIn,
  bookingsOf,
  type Facts,
  Impossible,
  isBooked,
  priceSlot,
  type Share,
  SHARES,
  slot,
  unslot,
} from '../market/facts.js';
import { exact } from '../market/fraction.js';
import { tryReplay } from '../market/replay.js';
import { isPlain, type Series, sharesIn } from '../market/world.js';
import type { Simulation } from '../simulation.js';
import { amount, isinOfShare, noticeOf, shareOf } from './notices.js';
import { price } from './settlement.js';
import { REASON, type Step } from './step.js';

/** The options that expire by a day, each as it was on its expiry. */
const expiredOptions = ({ history }: Simulation, until: number) =>
  history.closes
    .slice(0, until + 1)
    .flatMap(({ series }, day) => series.filter((one) => !one.future && one.expiry === day));

/** Records the share prices that options lack by a day, or replaces some. Many are within a cent of a strike. */
export async function priceShares(sim: Simulation, until: number, replace = false) {
  const { random } = sim;
  const prices: Facts['sharePrices'] = {};
  for (const series of expiredOptions(sim, until)) {
    for (const share of sharesIn(series)) {
      const at = priceSlot(share, series.contract.currency, series.expiry);
      if (replace ? !sim.facts.sharePrices[at] || random.chance(0.4) : sim.facts.sharePrices[at]) continue;
      const near = series.strike!.plus(exact(random.int(-2, 2)).times('0.005'));
      prices[at] = isPlain(series) && near.sign > 0 && random.chance(0.3) ? String(near) : amount(random, 100, 12000);
    }
  }
  const input = Object.entries(prices).map(([at, price]) => {
    const [share, currency] = unslot(at).key.split(' ');
    return { isin: isinOfShare(share as Share), currency, date: sim.date(unslot(at).day), price };
  });
  if (input.length === 0) return;
  await sim.take({
    kinds: [replace ? 'share price replaced' : 'share price'],
    command: 'sharePricesRecord',
    args: () => ({ input }),
    change: (facts) => Object.assign(facts.sharePrices, prices),
  });
}

interface Abandonment {
  key: string;
  account: string;
  quantity: number;
}

/** One thing that a close has to record, in a series as it is at the end. */
interface Task {
  kind: string;
  series: Series;
  record(facts: Facts): unknown;
}

function tasksOf({ history, facts }: Simulation, until: number, abandon: Abandonment[]) {
  const tasks: Task[] = [];
  // One that is neither live nor expired was closed out, and has not changed since.
  const last = [...history.closes[until]!.series, ...history.closes[until]!.expired, ...history.series.values()];
  for (const [day, { series }] of history.closes.slice(0, until + 1).entries()) {
    const skipped = series.filter((one) => one.future && one.expiry > day && !facts.margined[slot(one.key, day)]);
    for (const one of series) {
      const { key, expiry, contract, due } = one;
      const add = (kind: string, record: Task['record']) =>
        tasks.push({ kind, record, series: last.find((other) => other.key === key)! });
      if (expiry === day && !isBooked(facts, one)) {
        const own = abandon.filter((given) => given.key === key).map(({ account, quantity }) => [account, quantity]);
        const booking = { day: until, abandoned: one.future ? undefined : Object.fromEntries(own) };
        add(own.length > 0 ? 'abandonment' : 'expiry', (next) => (next.expiries[key] ??= []).push(booking));
      } else if (!one.future) {
        if (due) add('assignment', (next) => (next.assigned[slot(key, day)] = true));
      } else if (skipped.includes(one)) {
        // An earlier day is run for a whole share, if any of its futures has something to pay.
        if (day < until && !skipped.some((other) => other.due && other.contract.share === contract.share)) continue;
        add(day < until ? 'skipped margin' : 'margin', (next) => (next.margined[slot(key, day)] = true));
      }
    }
  }
  return tasks;
}

function randomAbandonments(sim: Simulation, day: number): Abandonment[] {
  return expiredOptions(sim, day)
    .filter((series) => !isBooked(sim.facts, series))
    .flatMap(({ key, held }) =>
      Object.entries(held)
        .filter(([, { long }]) => long > 0 && sim.random.chance(0.3))
        .map(([account, { long }]) => ({ key, account, quantity: sim.random.int(1, long) })),
    );
}

/** Shares that a series has linked, by a basket or a takeover. What stops one of them may stop the others. */
function linkedTo({ history, facts }: Simulation, shares: Share[]) {
  const links = [
    ...history.closes.flatMap(({ series }) => series.map((one) => [one.contract.share, one.share, ...sharesIn(one)])),
    ...facts.actions.map(({ share, event }) => (event.kind === 'share offer' ? [share, event.acquirer] : [])),
  ];
  return SHARES.reduce(
    (found) => [...new Set([...found, ...links.filter((link) => link.some((one) => found.includes(one))).flat()])],
    shares,
  );
}

export async function closeDay(sim: Simulation, day: number) {
  const { random } = sim;
  if (random.chance(0.85)) await price(sim, day);
  if (random.chance(0.85)) await priceShares(sim, day);
  const abandon = randomAbandonments(sim, day);
  const tasks = tasksOf(sim, day, abandon);
  const input = {
    venue: sim.market.venue,
    date: sim.date(day),
    abandon: abandon.map(({ key, ...rest }) => ({ ...rest, series: sim.ref(key) })),
  };

  const unsafe = SHARES.filter((share) => {
    const facts = structuredClone(sim.facts);
    const own = tasks.filter(({ series }) => series.share === share);
    for (const task of own) task.record(facts);
    return own.length > 0 && tryReplay(sim.market, facts) instanceof Impossible;
  });
  const forgotten = day > 0 && tasks.length > 0 && random.chance(0.1) ? await announceOnly(sim, day, tasks) : undefined;
  if (forgotten) unsafe.push(forgotten.share);

  const namedIn = ({ leftOut }: any): Share[] => leftOut.map(({ isin }: any) => shareOf(isin));
  let leftOut: Share[] = [];
  if (unsafe.length > 0) {
    const preview = await sim.command('dayClose', { input, preview: true }, 'leftOut { isin reasons }');
    leftOut = namedIn(preview);
    const why = JSON.stringify(preview.leftOut);
    expect(leftOut, `what is unsafe is left out: ${why}`).toEqual(expect.arrayContaining(unsafe));
    expect(linkedTo(sim, unsafe), `nothing else is left out: ${why}`).toEqual(expect.arrayContaining(leftOut));
  }
  const done = tasks.filter(({ series }) => !leftOut.includes(series.share));
  await sim.take({
    kinds: [
      'close',
      ...new Set(done.map(({ kind }) => `close: ${kind}`)),
      ...leftOut.map(() => 'close: share left out'),
    ],
    command: 'dayClose',
    args: () => ({ input }),
    change: (facts) => done.forEach((task) => task.record(facts)),
    selection: 'count leftOut { isin reasons }',
    check(result) {
      expect(namedIn(result), JSON.stringify(result.leftOut)).toEqual(leftOut);
      expect(result.count, 'margin runs, assignments and expiries').toBe(done.length);
    },
  });
  if (forgotten) await sim.command('corporateActionCancel', { id: forgotten.id });
}

/** An action that is due and not applied. */
async function announceOnly(sim: Simulation, day: number, tasks: Task[]) {
  const { share } = sim.random.pick(tasks).series;
  const event = { kind: 'split', before: 1, after: 2 } as const;
  const action = { reference: `A${sim.next()}`, day, sequence: 99, share, event, newCodes: {} };
  return { share, id: await sim.announce(noticeOf(sim, action)) };
}

/** Cancels an automatic exercise, by which its holder abandons those contracts. */
export async function abandonLate(sim: Simulation) {
  const lines = Object.entries(sim.history.automatic).filter(([line]) => line.includes(' holder '));
  if (lines.length === 0) return;
  const [line, quantity] = sim.random.pick(lines);
  const [, , key, , account] = line.split(' ') as [string, string, string, string, string];
  const all = await sim.desk.all(
    'exercises',
    { filter: { account } },
    'reference automatic cancelled holder { code } series { permanentId }',
  );
  const booked = all.find(
    (one) => one.automatic && !one.cancelled && one.holder.code === account && one.series.permanentId === sim.idOf(key),
  );
  expect(booked, line).toBeDefined();
  const series = sim.history.series.get(key)!;
  const step: Step = {
    kinds: ['automatic exercise cancelled'],
    command: 'exerciseCancel',
    args: () => ({ reference: booked.reference, reason: REASON }),
    change(facts) {
      const before = abandonedIn(facts, series)!;
      const abandoned = { ...before, [account]: quantity + (before[account] ?? 0) };
      facts.expiries[key]!.push({ ...bookingsOf(facts, series).at(-1)!, abandoned });
    },
  };
  await sim.take(step);
}
