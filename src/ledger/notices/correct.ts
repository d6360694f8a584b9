import { isDeepStrictEqual } from 'node:util';
import type { ActionDetails } from '../../adjustment/action.js';
import type { SeriesPlan } from '../../adjustment/plan.js';
import type { DifferenceChoice } from '../../adjustment/reconcile.js';
import { checkReason } from '../../domain/text.js';
import { checkStatus, lockAction } from '../actions/action-rows.js';
import { type Action, nameAction } from '../actions/actions.js';
import { type Booked, readAdjustment, readBooked } from '../actions/adjustments.js';
import type { Reader } from '../core/knowledge.js';
import type { Write } from '../core/write.js';
import { hasUndecidedDifference, type Proposal, propose } from '../plans/propose.js';
import type { Subject } from '../replay/reach.js';
import { checkReplacement } from './announce.js';
import type { ApplyOptions } from './apply.js';
import { bookNotice } from './book-notice.js';
import { gateOf } from './check-approval.js';

async function bookingOf(reader: Reader, action: Action, verb: string): Promise<Booked> {
  checkStatus(action, 'APPLIED', verb);
  return readBooked(reader, await readAdjustment(reader, action.adjustmentId));
}

export async function reversalOf(reader: Reader, action: Action): Promise<Subject> {
  return { action, replaces: await bookingOf(reader, action, 'reversed'), details: null };
}

export async function reverseAction(tx: Write, id: string, givenReason: string, planHash?: string): Promise<number> {
  const reason = checkReason(givenReason);
  const action = await lockAction(tx, id);
  if (action.status === 'REVERSED') tx.warnings.add(`${nameAction(action)} was reversed before.`);
  else await bookNotice(tx, await reversalOf(tx, action), reason, gateOf(tx, action, planHash));
  return action.id;
}

export async function correctionOf(
  reader: Reader,
  action: Action,
  given: ActionDetails,
  onDifference?: DifferenceChoice,
): Promise<Subject & { replaces: Booked; details: ActionDetails }> {
  const replaces = await bookingOf(reader, action, 'corrected');
  await checkReplacement(reader, action, given);
  // Figures booked from the exchange's table must not turn into computed ones because the table was left out.
  // Nor must cash in lieu that has been paid go back to waiting.
  const { publishedTable, cashInLieuPrice } = action.details;
  const details = {
    ...(replaces.differenceChoice === 'USE_PUBLISHED' && { publishedTable }),
    ...(cashInLieuPrice !== undefined && { cashInLieuPrice }),
    ...given,
  };
  return { action, replaces, details, onDifference };
}

/** Replaces an applied action's figures and books the differences. The same figures again change nothing. */
export async function correctAction(
  tx: Write,
  id: string,
  given: ActionDetails,
  givenReason: string,
  options: ApplyOptions = {},
): Promise<number> {
  const reason = checkReason(givenReason);
  const action = await lockAction(tx, id, given);
  const subject = await correctionOf(tx, action, given, options.onDifference);
  if (
    isDeepStrictEqual(subject.details, action.details) &&
    isBooked(await propose(tx, action, subject), subject.replaces)
  ) {
    tx.warnings.add(`${nameAction(action)} is already booked exactly so.`);
  } else await bookNotice(tx, subject, reason, gateOf(tx, action, options.planHash));
  return action.id;
}

/** The same notice can give another plan, once open interest or the calendar has changed. */
function isBooked(proposal: Proposal, booked: Booked): boolean {
  const { plan, choice } = proposal;
  if (choice && choice !== booked.differenceChoice) return false;
  // Without the choice that was booked, this plan is not the one to compare.
  if (hasUndecidedDifference(proposal) && booked.differenceChoice === 'USE_PUBLISHED') return true;
  const treatments = (plans: readonly SeriesPlan[]): string[] => plans.map((one) => `${one.seriesId} ${one.treatment}`);
  return (
    plan.lastCumDate === booked.summary.lastCumDate &&
    isDeepStrictEqual(treatments(plan.series), treatments(booked.series))
  );
}
