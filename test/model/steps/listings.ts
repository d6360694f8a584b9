// Listings, and the contracts that they are in.
import { type Contract, DAYS, Impossible, type Listing } from '../market/facts.js';
import { joinMarginRuns } from '../market/implied.js';
import type { Simulation } from '../simulation.js';
import { amount, isinOfShare } from './notices.js';
import { REASON, type Step } from './step.js';

/** Options share their expiries. A future needs one of its own, or it would be a series that is listed already. */
function randomExpiry({ random, facts, next }: Simulation, contract: string, day: number) {
  const near = [4, 7, 9, DAYS - 1].filter((expiry) => expiry >= day);
  const expiry = random.chance(facts.contracts[contract]!.kind === 'OPTION' ? 0.8 : 0.55) ? random.pick(near) : 100;
  const taken = facts.listings.some((other) => other.contract === contract && other.expiry === expiry);
  return taken && facts.contracts[contract]!.kind !== 'OPTION' ? 100 + next() : expiry;
}

/** One that no series has on any day. */
function freeStrike(sim: Simulation): string {
  const strike = amount(sim.random, 1000, 9000);
  return sim.history.closes.some(({ series }) => series.some((one) => one.strike?.is(strike)))
    ? freeStrike(sim)
    : strike;
}

export async function list(sim: Simulation, day: number, contract = sim.random.pick(Object.keys(sim.facts.contracts))) {
  const { random } = sim;
  const { kind, standardLotSize } = sim.facts.contracts[contract]!;
  const listing: Listing = {
    ...{ key: `S${sim.next()}`, day, contract, expiry: randomExpiry(sim, contract, day) },
    ...(kind === 'OPTION' ? { right: random.pick(['CALL', 'PUT'] as const), strike: freeStrike(sim) } : {}),
    lot: random.chance(0.2) ? '101' : standardLotSize,
  };
  await sim.take({
    kinds: [sim.late('listing', day)],
    command: 'seriesCreate',
    args: () => ({ input: [{ venue: sim.market.venue, code: sim.codeOf(contract), ...termsOf(sim, listing) }] }),
    change(facts) {
      facts.listings.push(listing);
      joinMarginRuns(facts, listing);
    },
    admits: ({ closes }) => !closes[day]!.contracts[contract]!.retired,
    selection: 'series { permanentId }',
    lists: listing.key,
  });
}

function termsOf({ date }: Simulation, { day, expiry, right, strike, lot }: Partial<Listing>) {
  const dated = (given?: number) => (given === undefined ? undefined : date(given));
  return { listedOn: dated(day), expiry: dated(expiry), right, strike, lotSize: lot };
}

export async function amendListing(sim: Simulation) {
  const { random } = sim;
  if (sim.facts.listings.length === 0) return;
  const old = random.pick(sim.facts.listings);
  const right = random.pick<Partial<Listing>>([
    { lot: random.pick(['10', '100', '101', '105']) },
    { expiry: randomExpiry(sim, old.contract, old.day) },
    { day: Math.min(sim.near(old.day), old.expiry) },
    ...(old.right ? [{ strike: freeStrike(sim) }, { right: old.right === 'CALL' ? 'PUT' : 'CALL' } as const] : []),
  ]);
  const listing = { ...old, ...right };
  const [[field, value]] = Object.entries(right) as [[keyof Listing, unknown]];
  if (old[field] === value) return;
  await sim.take({
    kinds: ['listing amended', `listing amended: ${field}`],
    command: 'seriesAmend',
    args: () => ({ series: sim.ref(old.key), input: termsOf(sim, right), reason: REASON }),
    change(facts) {
      if (!facts.listings.some(({ key }) => key === old.key)) throw new Impossible('the listing is gone');
      facts.listings = facts.listings.map((other) => (other.key === old.key ? listing : other));
      joinMarginRuns(facts, listing);
    },
  });
}

export const cancelListing = (sim: Simulation, { key }: Listing): Step => ({
  kinds: ['listing cancelled'],
  command: 'seriesCancel',
  args: () => ({ series: sim.ref(key), reason: REASON }),
  change: (facts) => (facts.listings = facts.listings.filter((other) => other.key !== key)),
});

export async function amendContract(sim: Simulation) {
  const { random } = sim;
  const [key, old] = random.pick(Object.entries(sim.facts.contracts));
  const right = random.pick<Partial<Contract>>([
    { code: `C${sim.next()}` },
    { share: old.share === 'X' ? 'Y' : 'X' },
    { standardLotSize: old.standardLotSize === '100' ? '10' : '100' },
    // Dividends are recorded in euros.
    ...(old.kind === 'DIVIDEND_FUTURE'
      ? []
      : [{ currency: old.currency === 'EUR' ? random.pick(['USD', 'JPY'] as const) : 'EUR' } as const]),
    ...(old.kind === 'OPTION'
      ? [
          { strikeDecimals: 5 - old.strikeDecimals },
          { settlement: old.settlement === 'CASH' ? 'PHYSICAL' : 'CASH' } as const,
        ]
      : []),
  ]);
  const { share, ...input } = right;
  await sim.take({
    kinds: ['contract amended', `contract amended: ${Object.keys(right)[0]}`],
    command: 'contractAmend',
    args: () => ({
      venue: sim.market.venue,
      code: old.code,
      input: { ...input, isin: share && isinOfShare(share) },
      reason: REASON,
    }),
    change(facts) {
      const contract = (facts.contracts[key] = { ...old, ...right });
      for (const one of facts.listings) if (one.contract === key) facts.listedUnder[one.key] &&= contract.share;
      const follows = ({ contract: own, lot }: Listing) => own === key && lot === old.standardLotSize;
      facts.listings = facts.listings.map((one) => (follows(one) ? { ...one, lot: contract.standardLotSize } : one));
    },
  });
}
