import { opensContract, type Plan } from '../../../adjustment/plan.js';
import { sql } from '../../../database/sql.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { distinct } from '../../../domain/collections.js';
import { certain } from '../../../domain/refusal.js';
import { insertEvent, insertRevision, lockAction } from '../../actions/action-rows.js';
import { nameAction } from '../../actions/actions.js';
import { type Booked, readBooked, standingAdjustments, withdrawAdjustments } from '../../actions/adjustments.js';
import { lockNames } from '../../core/locks.js';
import type { Write } from '../../core/write.js';
import { bookEffects } from '../../plans/book-effects.js';
import { bookPlan, contractsOf } from '../../plans/book-plan.js';
import { checkNames, namesOf } from '../../plans/check-names.js';
import { hashOfProposal } from '../../plans/plan-hash.js';
import { checkChoice, checkProposal, type Proposal, propose } from '../../plans/propose.js';
import { seriesOfShare, type Subject } from '../reach.js';
import type { Replay } from '../state.js';
import { type DayTurn, inTurn, isSubject } from './day-order.js';
import { namedAfter, noteTerms, replan } from './replan.js';
import { reachedAdjustments, settleEffects } from './settle-effects.js';

/** Books the first of a day's actions afresh, and all that follow it too, as the order of booking is their order. */
export async function rebook(replay: Replay, tx: Write, day: BusinessDate, given: readonly DayTurn[]): Promise<void> {
  const standing = given.flatMap((turn) => (isSubject(turn) ? [] : turn));
  const replaced = new Map<number, Booked>();
  // Each brings in the rest of its share's series, and so perhaps further actions of the day.
  for (const turn of standing) {
    const action = await lockAction(tx, String(turn.actionId));
    await lockNames(tx, namesOf(action.details, turn.summary));
    replaced.set(turn.id, { ...(await readBooked(tx, turn)), withdrawn: true });
    await withdrawAdjustments(tx, [turn]);
    replay.widen({ seriesIds: await seriesOfShare(tx, turn, day) });
    replay.reterm([turn]);
    const others = await standingAdjustments(
      tx,
      sql`a.effective_date = ${day}::date AND a.id > ${turn.id} AND ${reachedAdjustments(replay)}`,
    );
    standing.push(...others.filter(({ id }) => !standing.some((one) => one.id === id)));
  }
  const turns = inTurn(standing, given.find(isSubject));
  for (const turn of turns) {
    await (isSubject(turn)
      ? bookSubject(replay, tx, turn, turns.length === 1 && replay.nothingLater)
      : bookAgain(replay, tx, certain(replaced.get(turn.id), 'a booking')));
  }
}

async function bookSubject(replay: Replay, tx: Write, subject: Subject, alone: boolean): Promise<void> {
  const { action, replaces, onDifference } = subject;
  const details = certain(subject.details, 'details');
  const proposal = await checkProposal(tx, await propose(tx, action, { details, replaces, onDifference }));
  const first = alone && !replaces;
  const planHash = await hashOfProposal(tx, proposal, first);
  await subject.onPlanned?.(proposal, planHash, first);
  checkChoice(proposal);

  await tx.record({ reference: details.noticeRef });
  const revisionId = replaces ? await insertRevision(tx, action.id, details) : action.revisionId;
  const { place, effects } = await bookTerms(replay, tx, proposal, revisionId, planHash);
  replay.adjustmentId = place.id;
  await (first ? bookEffects(tx, place, effects) : settleEffects(replay, { ...place, details }, effects));
}

async function bookAgain(replay: Replay, tx: Write, replaces: Booked): Promise<void> {
  const proposal = await replan(replay, tx, replaces);
  const { action, details, place: turn, plan } = proposal;
  replay.find('ACTION_PLAN', nameAction(action));
  try {
    await checkNames(tx, turn, action.instrumentId, details, plan);
    checkChoice(proposal);
  } catch (error) {
    throw namedAfter(action, error);
  }
  const planHash = await hashOfProposal(tx, proposal);
  const { place, effects } = await bookTerms(replay, tx, proposal, action.revisionId, planHash);
  await settleEffects(replay, { ...place, details }, effects);
  await insertEvent(tx, 'RESTATED', { ...action, adjustmentId: place.id });
  const matched = (proposal.cells ?? []).some(({ seriesId, published }) => seriesId !== null && published !== null);
  if (proposal.cells && !matched)
    replay.warn(`The published table of ${nameAction(action)} now fits none of its series.`);
}

async function bookTerms(
  replay: Replay,
  tx: Write,
  proposal: Proposal,
  revisionId: number,
  planHash: string,
): ReturnType<typeof bookPlan> {
  const { action, details, plan, replaces } = proposal;
  const booked = await bookPlan(tx, proposal, revisionId, planHash);
  noteTerms(
    replay,
    action.venue,
    replaces?.series ?? [],
    plan.series,
    replaces?.effectiveDate === details.effectiveDate,
  );
  replay.widen({ seriesIds: distinct(booked.effects.flatMap(({ seriesId, remainderId }) => [seriesId, remainderId])) });
  if (replaces) await noteSuccessors(replay, tx, replaces, plan, booked.place.id);
  return booked;
}

/** What was listed in a contract that the old booking opened belongs in the one that takes its place. */
async function noteSuccessors(
  replay: Replay,
  tx: Write,
  replaces: Booked,
  plan: Plan,
  adjustmentId: number,
): Promise<void> {
  const opened = replaces.summary.contracts.filter(opensContract);
  if (opened.length === 0) return;
  const [before, after] = [await contractsOf(tx, replaces.id), await contractsOf(tx, adjustmentId)];
  for (const { code, kind, fromContractId } of opened) {
    const parent = replay.successors.get(fromContractId) ?? fromContractId;
    const next = plan.contracts.find((change) => change.kind === kind && change.fromContractId === parent);
    const [from, to] = [before.get(code), next && after.get(next.code)];
    if (from && to && from !== to) replay.successors.set(from, to);
  }
}
