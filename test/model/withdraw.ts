import { expect } from 'vitest';
import { DAYS, Impossible, isBooked, unslot } from './market/facts.js';
import { tryReplay } from './market/replay.js';
import type { Simulation } from './simulation.js';
import { reverse } from './steps/actions.js';
import { cancelDealing, replaceTrade } from './steps/dealings.js';
import { cancelExercise } from './steps/exercises.js';
import { cancelListing } from './steps/listings.js';
import { cancelExpiry, cancelMargin } from './steps/settlement.js';
import type { Step } from './steps/step.js';

/** Takes back every fact, from the last day's evening to the first day's morning. None may be refused. */
export async function withdrawAll(sim: Simulation) {
  async function withdraw(step: Step) {
    expect(await sim.take({ ...step, kinds: ['withdrawn at the end'] }), `${step.kinds[0]} at the end`).toBe(true);
  }
  function isPossible(step: Step) {
    const facts = structuredClone(sim.facts);
    step.change(facts);
    return !(tryReplay(sim.market, facts) instanceof Impossible);
  }

  for (let day = DAYS - 1; day >= 0; day--) {
    const latestFirst = <T extends { day: number }>(items: T[]) => items.filter((one) => one.day === day).reverse();
    const expiring = [...sim.history.series.values()].filter(({ expiry }) => expiry === day);
    if (expiring.some((one) => isBooked(sim.facts, one))) await withdraw(cancelExpiry(sim, day));
    if (Object.keys(sim.facts.margined).some((at) => unslot(at).day === day)) await withdraw(cancelMargin(sim, day));
    for (const exercise of latestFirst(sim.facts.exercises)) await withdraw(cancelExercise(exercise));
    // Only the close counts, so a dealing may rest on one that was entered after it, and then goes before that one.
    for (let left; (left = latestFirst(sim.facts.dealings).map(cancelDealing)).length > 0;) {
      // Trades that each close what the other opens go as their refusal advises: one is first corrected.
      const opened = latestFirst(sim.facts.dealings).flatMap((one) =>
        one.kind === 'trade' && [one.buyerEffect, one.sellerEffect].includes('CLOSE')
          ? replaceTrade(sim, { ...one, buyerEffect: 'OPEN', sellerEffect: 'OPEN' })
          : [],
      );
      await withdraw([...left, ...opened].find(isPossible) ?? left[0]!);
    }
    for (const listing of latestFirst(sim.facts.listings)) await withdraw(cancelListing(sim, listing));
    for (const action of latestFirst(sim.facts.actions)) await withdraw(reverse(sim, action));
  }
  expect(await sim.compare(), 'no series, position, delivery or cash is left').toEqual([]);
}
