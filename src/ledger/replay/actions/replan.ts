import { sharesIn } from '../../../adjustment/components.js';
import type { SeriesPlan } from '../../../adjustment/plan.js';
import type { Venue } from '../../../domain/market.js';
import { Refusal } from '../../../domain/refusal.js';
import { type Action, nameAction, requireAction } from '../../actions/actions.js';
import {
  type Adjustment,
  type Booked,
  readBooked,
  readSeriesPlans,
  type StoredSeriesPlan,
} from '../../actions/adjustments.js';
import { cumCutoff } from '../../actions/effects.js';
import type { Write } from '../../core/write.js';
import { bookSeries } from '../../plans/book-plan.js';
import { isByRatio, missingPlans, resizedSeries } from '../../plans/compare-plans.js';
import { hasUndecidedDifference, type Proposal, propose } from '../../plans/propose.js';
import { readHeld } from '../../plans/read-book.js';
import type { Replay } from '../state.js';

/**
 * Whether an applied action would be booked as it is, on the book as it now is. Series that it merely lacks are added
 * to it. Without `restate`, a future that it adjusted stays so though its open interest has gone.
 */
export async function keepsItsPlan(replay: Replay, tx: Write, adjustment: Adjustment): Promise<boolean> {
  if (replay.changed === 'PRICES') return true;
  const interest = replay.changed === 'POSITIONS' ? await openInterestOf(replay, adjustment) : null;
  if (interest === 'SAME') return true;

  const booked = await readBooked(tx, adjustment);
  const asFound = !tx.restate && interest !== 'LOST';
  const proposal = await replan(replay, tx, booked, asFound);
  // Its notice is rewritten when a code or ISIN that it names is amended.
  const missing = proposal.action.revisionId === booked.revisionId ? missingPlans(booked, proposal.plan) : null;
  const name = nameAction(proposal.action);
  if (!missing && !asFound && !tx.restate) {
    replay.warn(
      `${name} adjusted a future that nobody now held. It stays adjusted; correcting the action with the same notice weighs it afresh.`,
    );
    return true;
  }
  if (!missing?.length) return missing !== null;

  if (hasUndecidedDifference(proposal)) {
    if (replay.reach.subject) return false;
    replay.warn(
      `The table of ${name} differs from the computed figures, which are booked. Correct the action to use it.`,
    );
  }
  await bookSeries(tx, adjustment, proposal.book.series, missing);
  replay.find('ACTION_EFFECTS', name);
  noteTerms(replay, adjustment.venue, [], missing, false);
  return true;
}

/** Plans an applied action again from its own details. A refusal names it, as it is not what the caller sent. */
export async function replan(replay: Replay, tx: Write, replaces: Booked, asFound = !tx.restate): Promise<Proposal> {
  const action = await requireAction(tx, String(replaces.actionId));
  try {
    return await propose(tx, action, { replaces, asFound, onDifference: replaces.differenceChoice ?? undefined });
  } catch (error) {
    if (replay.reach.subject) replay.find('ACTION_PLAN', nameAction(action));
    throw namedAfter(action, error);
  }
}

export function namedAfter(action: Action, error: unknown): unknown {
  if (!(error instanceof Refusal)) return error;
  return new Refusal(
    error.problems.map(({ code, message }) => ({
      code,
      message: `${nameAction(action)} has to be planned again, and cannot be: ${message} Change it with corporateActionCorrect first, or take it back with corporateActionReverse.`,
    })),
  );
}

/** Tells the later steps what a booking has changed from the one before. */
export function noteTerms(
  replay: Replay,
  venue: Venue,
  from: readonly StoredSeriesPlan[],
  to: readonly SeriesPlan[],
  sameDay: boolean,
): void {
  for (const id of resizedSeries(from, to, sameDay)) replay.resized.add(id);
  const delivered = sharesIn(to.map(({ after }) => after));
  replay.reterm(delivered.map((instrumentId) => ({ venue, instrumentId })));
}

/** Positions bear on a plan only through whether a future, or a series closed out with no price, is held at all. */
async function openInterestOf(replay: Replay, adjustment: Adjustment): Promise<'SAME' | 'GAINED' | 'LOST'> {
  const plans = await readSeriesPlans(replay.reader, [adjustment.id], replay.scope.seriesIds);
  const unheld = plans.filter(
    ({ treatment, valuation, pricing }) =>
      treatment === 'NO_OPEN_INTEREST' ||
      (treatment === 'CLOSED_OUT' && valuation.cashPerContract === null) ||
      (treatment === 'LEFT_ALONE' && pricing.referenceDecimals !== undefined),
  );
  const adjusted = plans.filter(
    (plan) => (isByRatio(plan) || plan.treatment === 'LEFT_ALONE') && plan.pricing.referenceDecimals !== undefined,
  );
  const ids = [...unheld, ...adjusted].map(({ seriesId }) => seriesId);
  const held = await readHeld(replay.reader, cumCutoff(replay.reader, adjustment), ids);
  if (unheld.some(({ seriesId }) => held.has(seriesId))) return 'GAINED';
  return adjusted.every(({ seriesId }) => held.has(seriesId)) ? 'SAME' : 'LOST';
}
