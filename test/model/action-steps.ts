// Applying, reversing and correcting actions.
import { isDeepStrictEqual } from 'node:util';
import { type Action, DAYS, type Event, type Facts, Impossible, isFuture, type Share } from './facts.js';
import { noticeOf, randomEvent } from './notices.js';
import { type History, replay } from './replay.js';
import type { Simulation } from './simulation.js';
import type { World } from './world.js';

const without = (facts: Facts, { reference }: Action) => facts.actions.filter((other) => other.reference !== reference);

/** Whether later activity is in the way of going from one booking of an action to another, or from or to none. */
function blocked({ facts, history }: Simulation, after: History, from?: Action, to?: Action) {
  const { reference, share } = (from ?? to)!;
  const since = Math.min(from?.day ?? Infinity, to?.day ?? Infinity);
  const place = from ? facts.actions.indexOf(from) : Infinity;
  const later = facts.actions.filter(
    (other, index) => other !== from && (other.day > since || (other.day === since && index > place)),
  );
  if (later.some((other) => other.share === share && (!to || other.day > to.day))) return 'yes';

  const [was, is] = [history.counts[reference] ?? {}, after.counts[reference] ?? {}];
  const times = (count = 'x1') => count.split(' ')[0];
  const trades = facts.trades.filter(({ day }) => day >= since);
  if (trades.some(({ key }) => times(was[key]) !== times(is[key]))) return 'yes';

  if (later.length > 0 || facts.listings.some(({ day }) => day >= since)) return 'perhaps';
  // Other figures alone must always be bookable, however much has been traded and margined since.
  if (from?.day === to?.day && isDeepStrictEqual(was, is)) return 'no';
  const touched = (key: string) => key in was || key in is || key.endsWith(`/${reference}`);
  const margined = facts.margined
    .map((at) => at.split('@'))
    .some(([key, day]) => touched(key!) && Number(day) >= since);
  return margined || trades.some(({ key }) => touched(key)) ? 'perhaps' : 'no';
}

function newCodesOf(sim: Simulation, morning: World, share: Share) {
  const options = Object.keys(morning.contracts).filter((code) => !isFuture(code) && morning.contracts[code]![share]);
  return Object.fromEntries(options.filter(() => sim.random.chance(0.6)).map((code) => [code, `N${sim.next()}`]));
}

const sequenceOn = ({ actions }: Facts, day: number) =>
  1 + Math.max(0, ...actions.filter((other) => other.day === day).map(({ sequence }) => sequence));

export async function apply(sim: Simulation, day: number, kind: Event['kind']) {
  const { random, desk } = sim;
  const morning = sim.history.mornings[day]!;
  const shares = morning.series.flatMap(({ deliverable }) => Object.keys(deliverable) as Share[]);
  const eligible = shares.filter((share) => share !== 'Z' || kind !== 'package spin-off');
  if (eligible.length === 0) return false;
  const share = random.pick(eligible);
  const action: Action = {
    reference: `A${sim.next()}`,
    day,
    sequence: sequenceOn(sim.facts, day),
    share,
    event: randomEvent(random, kind, share, morning),
    newCodes: newCodesOf(sim, morning, share),
  };
  const id = await desk.announce(noticeOf(sim.market, action, sim.idOf));
  sim.ids.set(action.reference, id);

  const accepted = await sim.take({
    kinds: [kind, 'action'],
    change: (next) => next.actions.push(action),
    blocked: (after) => blocked(sim, after, undefined, action),
    async send() {
      // The hash ties the booking to the preview, which reads the positions in another way.
      const { planHash } = await desk.query('corporateActionPreview', { id }, 'planHash');
      return (await desk.attempt('corporateActionApply', { id, planHash })).userErrors;
    },
  });
  if (accepted) await sim.discover([day]);
  else await desk.must('corporateActionCancel', { id });
  return accepted;
}

/** Mostly the last one, as others can seldom be undone. */
function pickAction({ facts, random }: Simulation) {
  return random.chance(0.8) || facts.actions.length === 0 ? facts.actions.at(-1) : random.pick(facts.actions);
}

export async function reverse(sim: Simulation) {
  const action = pickAction(sim);
  if (!action) return;
  const args = { id: sim.idOf(action.reference), reason: 'Illustrative' };
  await sim.take({
    kinds: ['reversal', `reversal of a ${action.event.kind}`],
    change: (next) => (next.actions = without(next, action)),
    blocked: (after) => blocked(sim, after, action),
    send: async () => (await sim.desk.attempt('corporateActionReverse', args)).userErrors,
  });
}

export async function correct(sim: Simulation, redating = sim.random.chance(0.15)) {
  const { random, facts } = sim;
  const old = pickAction(sim);
  if (!old) return;
  const day = Math.min(Math.max(1, old.day + (redating ? random.pick([-2, -1, 1, 1]) : 0)), DAYS - 1);
  sim.today = Math.max(sim.today, day);
  const morning = morningWithout(sim, old, day);
  if (!morning) return;
  const { reference, share } = old;
  const keepsCodes = random.chance(0.8) && Object.keys(old.newCodes).every((code) => morning.contracts[code]?.[share]);
  const action: Action = {
    reference,
    day,
    sequence: day === old.day ? old.sequence : sequenceOn(facts, day),
    share,
    event: randomEvent(random, old.event.kind, share, morning),
    newCodes: keepsCodes ? old.newCodes : newCodesOf(sim, morning, share),
  };
  if (isDeepStrictEqual({ ...action, heldFutures: old.heldFutures }, old)) return;

  const args = { id: sim.idOf(reference), input: noticeOf(sim.market, action, sim.idOf), reason: 'Illustrative' };
  const resumed = facts.trades.some((trade) => trade.day >= day && sim.history.counts[reference]![trade.key]);
  const accepted = await sim.take({
    kinds: [
      'correction',
      `correction of a ${old.event.kind}`,
      ...(resumed ? ['correction after trading'] : []),
      ...(day === old.day ? [] : ['correction of the date']),
    ],
    change: (next) => (next.actions = [...without(next, old), action]),
    blocked: (after) => blocked(sim, after, old, action),
    send: async () => (await sim.desk.attempt('corporateActionCorrect', args)).userErrors,
  });
  if (accepted) await sim.discover([day]);
}

/** What the corrected action finds. Null where the days before it make no sense without the old one. */
function morningWithout({ market, facts }: Simulation, old: Action, day: number) {
  const before = <T extends { day: number }>(items: T[]) => items.filter((item) => item.day < day);
  const actions = without(facts, old).filter((other) => other.day <= day);
  const earlier = { ...facts, actions, listings: before(facts.listings), trades: before(facts.trades), margined: [] };
  try {
    return replay(market, earlier).mornings[day]!;
  } catch (error) {
    if (error instanceof Impossible) return null;
    throw error;
  }
}
