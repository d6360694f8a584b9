import { Refusal, refuse } from '../../domain/refusal.js';
import { checkStatus, insertEvent, lockAction } from '../actions/action-rows.js';
import { type Action, requireAction } from '../actions/actions.js';
import type { View } from '../core/view.js';
import type { Write } from '../core/write.js';
import { approversOf, checkPlanHash } from './check-approval.js';
import { type NoticeStep, previewStep } from './preview.js';

export interface Approval extends NoticeStep {
  planHash: string;
}

/** Refuses unless the hash is that of the step's plan as it now is, with `restate` or without. Returns the action. */
export async function checkApproval(view: View, id: string, approval: Approval): Promise<Action> {
  if ((approval.step === 'CORRECT') !== (approval.correction !== undefined)) {
    refuse('INVALID', 'Give the corrected details with the step CORRECT, and with no other.', ['correction']);
  }
  const action = await requireAction(view, id);
  if (approval.step === 'APPLY') checkStatus(action, 'ANNOUNCED', 'approved to apply');
  if ((await previewStep(view, id, approval)).planHash === approval.planHash) return action;
  const { planHash, userErrors } = await previewStep(view, id, { ...approval, restate: true });
  if (planHash === null) throw new Refusal(userErrors);
  checkPlanHash(action, planHash, approval.planHash);
  return action;
}

/** Records that the caller has seen a plan. Should it change from here on, its hash does too, and this counts for nothing. */
export async function approveAction(
  tx: Write,
  seen: Action,
  { step, planHash, onDifference }: Approval,
): Promise<number> {
  const action = await lockAction(tx, String(seen.id));
  checkStatus(action, seen.status, 'approved');
  if (step === 'REVERSE' && onDifference) tx.warnings.add('onDifference is not used: a reversal computes no figures.');
  if ((await approversOf(tx, action, planHash)).some((approver) => approver.id === tx.caller.id)) {
    tx.warnings.add('You have approved this plan before.');
    return action.id;
  }
  await tx.record({ reference: action.details.noticeRef, reason: `Approved to ${step.toLowerCase()}.` });
  await insertEvent(tx, 'APPROVED', action, planHash);
  return action.id;
}
