// Listings, trades, prices and margin, each on time or late.
import { isFuture, type Listing, slot, type Trade } from './facts.js';
import { amount } from './notices.js';
import type { Simulation } from './simulation.js';

const ACCOUNTS = ['A1', 'A2', 'B1', 'C1'];

const isLate = ({ facts }: Simulation, day: number) => facts.actions.some((action) => action.day > day);
const errorsOf = async (payload: Promise<any>) => (await payload).userErrors;

export async function list(sim: Simulation, day: number, wanted?: string) {
  const { random, desk, facts } = sim;
  const open = Object.keys(sim.history.closes[day]!.contracts);
  if (open.length === 0) return;
  const [n, code] = [sim.next(), wanted ?? random.pick(open)];
  // Each series has an expiry of its own, so no two ever share their terms. Some expire during the run.
  const soon = sim.date(day + random.int(3, 12));
  const short = random.chance(0.15) && !facts.listings.some(({ expiry }) => expiry === soon);
  const expiry = short ? soon : sim.date(100 + n);
  const strike = isFuture(code) ? undefined : amount(random, 1000, 9000);
  const listing: Listing = { key: `S${n}`, day, code, expiry, strike, lot: random.chance(0.2) ? '101' : '100' };
  const late = isLate(sim, day);

  const accepted = await sim.take({
    kinds: [late ? 'late listing' : 'listing'],
    change(next) {
      next.listings.push(listing);
      if (!isFuture(code)) return;
      const siblings = next.listings.filter((other) => other.code === code).map(({ key }) => key);
      const runs = next.margined.map((at) => at.split('@')).filter(([key]) => siblings.includes(key!));
      const days = new Set(runs.map(([, run]) => Number(run)).filter((run) => run >= day && sim.date(run) <= expiry));
      // A future that has been closed out takes no part in a run.
      const live = (run: number) => sim.history.closes[run]!.contracts[code];
      next.margined.push(...[...days].filter(live).map((run) => slot(listing.key, run)));
    },
    blocked: () => (late ? 'perhaps' : 'no'),
    async send() {
      const terms = { expiry, strike, right: strike && random.pick(['CALL', 'PUT']), lotSize: listing.lot };
      const input = [{ venue: sim.market.venue, code, listedOn: sim.date(day), ...terms }];
      const { series, userErrors } = await desk.attempt('seriesCreate', { input }, 'series { permanentId }');
      if (series) sim.learn(listing.key, series[0].permanentId);
      return userErrors;
    },
  });
  if (accepted) await sim.discover(sim.facts.actions.map((action) => action.day).filter((later) => later > day));
}

export async function trade(sim: Simulation, day: number, wanted?: string) {
  const { random } = sim;
  const live = sim.history.closes[day]!.series;
  if (live.length === 0) return;
  const { key, held } = live.find((series) => series.key === wanted) ?? random.pick(live);
  const buyer = random.pick(ACCOUNTS);
  const seller = random.pick(ACCOUNTS.filter((account) => account !== buyer));
  const effect = (open = 0) => (random.chance(open > 0 ? 0.5 : 0.03) ? 'CLOSE' : 'OPEN');
  const booked: Trade = {
    reference: `T${sim.next()}`,
    day,
    key,
    ...random.pick([{ buyer, seller }, { buyer, seller }, { buyer }, { seller }]),
    buyerEffect: effect(held[buyer]?.short),
    sellerEffect: effect(held[seller]?.long),
    quantity: random.int(1, 12),
    price: amount(random, 1000, 5000),
  };
  const { day: _day, key: _key, ...fields } = booked;
  const input = [{ ...fields, tradeDate: sim.date(day), series: { permanentId: sim.idOf(key) } }];
  await sim.take({
    kinds: [isLate(sim, day) ? 'late trade' : 'trade'],
    change: (next) => next.trades.push(booked),
    send: () => errorsOf(sim.desk.attempt('tradesPost', { input })),
  });
}

export async function cancel(sim: Simulation) {
  if (sim.facts.trades.length === 0) return;
  const { reference, day } = sim.random.pick(sim.facts.trades);
  await sim.take({
    kinds: [isLate(sim, day) ? 'late cancellation' : 'cancellation'],
    change: (next) => (next.trades = next.trades.filter((other) => other.reference !== reference)),
    send: () => errorsOf(sim.desk.attempt('tradeCancel', { reference, reason: 'Illustrative' })),
  });
}

/** Records the prices still missing up to a day, all but a few of the options', or else changes some. */
export async function price(sim: Simulation, until: number, changing = false) {
  const { random, desk, facts } = sim;
  const rows = sim.history.closes
    .slice(0, until + 1)
    .flatMap(({ series }, day) => series.map(({ key, future }) => ({ key, future, day })))
    .filter(({ key, future, day }) =>
      facts.prices[slot(key, day)] ? changing && random.chance(0.2) : future || random.chance(0.8),
    )
    .map((row) => ({ ...row, price: amount(random, 10, 5000) }));
  const [first] = rows;
  if (!first) return;

  await sim.take({
    kinds: [changing ? 'changed price' : isLate(sim, first.day) ? 'late price' : 'price'],
    change: (next) => rows.forEach(({ key, day, price }) => (next.prices[slot(key, day)] = price)),
    send() {
      const input = rows.map(({ key, day, price }) => ({
        series: { permanentId: sim.idOf(key) },
        date: sim.date(day),
        price,
      }));
      return errorsOf(desk.attempt('settlementPricesRecord', { input, rebook: changing }));
    },
  });
  for (const { reference } of facts.actions.filter((action) => rows.some(({ day }) => day === action.day - 1))) {
    await desk.must('equalisationBook', { actionId: sim.idOf(reference) });
  }
}

export async function margin(sim: Simulation, day: number) {
  await price(sim, day);
  const futures = sim.history.closes[day]!.series.filter(({ future }) => future);
  await sim.take({
    kinds: ['margin'],
    change: (next) => next.margined.push(...futures.map(({ key }) => slot(key, day))),
    send: () => errorsOf(sim.desk.attempt('variationMarginBook', { venue: sim.market.venue, date: sim.date(day) })),
  });
}
