// Random lives of a market, booked in the ledger and replayed from scratch in an independent model.
// EXDATE_MODEL_RUNS, EXDATE_MODEL_STEPS and EXDATE_SEED make it longer, or another.
import { expect, test } from 'vitest';
import { seededRandom } from '../support/random.js';
import { apply, correct, reverse } from './action-steps.js';
import { CONTRACTS, DAYS, type Market } from './facts.js';
import { cancel, list, margin, price, trade } from './market-steps.js';
import { EVENT_KINDS } from './notices.js';
import { Simulation, type Tally } from './simulation.js';

const MARKETS: Market[] = [
  { name: 'Amsterdam', venue: 'EURONEXT_AMSTERDAM', firstDay: '2024-09-02' },
  { name: 'Oslo', venue: 'EURONEXT_OSLO', firstDay: '2024-09-02' },
  { name: 'Eurex with fractional lots', venue: 'EUREX', firstDay: '2024-09-02' },
  { name: 'Eurex as it changes to whole lots', venue: 'EUREX', firstDay: '2025-11-10' },
  { name: 'ICE', venue: 'ICE_FUTURES_EUROPE', firstDay: '2024-09-02' },
];

function setting(name: string, fallback: number) {
  const value = Number(process.env[name] || fallback);
  if (!Number.isInteger(value) || value < 1) throw new Error(`${name} must be a whole number from 1.`);
  return value;
}

const QUICK_STEPS = 36;
const RUNS = setting('EXDATE_MODEL_RUNS', MARKETS.length);
const STEPS = setting('EXDATE_MODEL_STEPS', QUICK_STEPS);
const SEED = setting('EXDATE_SEED', 1);

const tally: Tally = {};
let finished = 0;

async function live(sim: Simulation, seed: number) {
  const { random } = sim;
  const past = () => random.int(0, sim.today);
  // The kinds of event take turns, and each run starts two further on, so a few runs meet them all.
  let turn = 2 * (seed - 1);
  async function act() {
    // Mostly on a new day, after the last cum close; else second on its day, or after trading has resumed.
    if (sim.today < DAYS - 1 && (sim.today === 0 || random.chance(0.75))) sim.today++;
    if (random.chance(0.8)) await price(sim, sim.today - 1);
    const day = random.chance(0.9) ? sim.today : random.int(1, sim.today);
    if (await apply(sim, day, EVENT_KINDS[turn % EVENT_KINDS.length]!)) turn++;
  }
  async function resumeAndCorrect() {
    const adjusted = Object.keys(sim.history.counts[sim.facts.actions.at(-1)?.reference ?? ''] ?? {});
    await trade(sim, sim.today, adjusted.length > 0 ? random.pick(adjusted) : undefined);
    await correct(sim);
  }
  const weighted: [number, () => Promise<void>][] = [
    [4, act],
    // A date can only be corrected before anything else happens.
    [2, () => act().then(() => correct(sim, true))],
    [2, () => reverse(sim)],
    [3, () => correct(sim)],
    [2, resumeAndCorrect],
    [3, () => trade(sim, sim.today)],
    [5, () => trade(sim, past())],
    [2, () => cancel(sim)],
    [1, () => list(sim, sim.today)],
    [2, () => list(sim, past())],
    [1, () => price(sim, sim.today, true)],
    [2, () => margin(sim, past())],
  ];
  const steps = weighted.flatMap(([weight, step]) => Array<typeof step>(weight).fill(step));

  for (const code of CONTRACTS) await list(sim, 0, code);
  // The last future starts with no open interest.
  for (const { key } of sim.facts.listings.slice(0, -1)) await trade(sim, 0, key);
  await act();
  for (let n = 1; n <= STEPS; n++) {
    await random.pick(steps)();
    if (n % 3 === 0) await sim.compare(random.chance(0.7) ? sim.today : past());
  }
  await sim.finish();
}

// The seed alone decides a run, its market included, so that EXDATE_SEED with one run repeats it.
for (let seed = SEED; seed < SEED + RUNS; seed++) {
  const market = MARKETS[(seed - 1) % MARKETS.length]!;
  test(
    `the ledger agrees with the model: ${market.name}, seed ${seed}`,
    { timeout: 120_000 + 5000 * STEPS },
    async () => {
      await live(await Simulation.open(market, seededRandom(seed), tally), seed);
      finished++;
    },
  );
}

test('every kind of step succeeded in those runs', ({ skip }) => {
  skip(finished < MARKETS.length || STEPS < QUICK_STEPS, 'too few steps were taken');
  if (process.env.EXDATE_MODEL_RUNS) console.table(Object.fromEntries(Object.entries(tally).sort()));
  const often = [
    ...['listing', 'late listing', 'trade', 'late trade', 'late cancellation', 'late price', 'changed price', 'margin'],
    ...['action', 'reversal', 'correction', 'refused LATER_ACTIVITY', 'earlier answer unchanged'],
  ];
  expect(often.filter((kind) => (tally[kind] ?? 0) < 3)).toEqual([]);
  expect([...EVENT_KINDS, 'correction after trading', 'correction of the date'].filter((kind) => !tally[kind])).toEqual(
    [],
  );
});
