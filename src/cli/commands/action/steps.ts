// The three plans that can be booked, or approved for another to book.
import type { Api } from '../../client/api.js';
import { CliError, EXIT } from '../../client/cli-error.js';
import type { ConfirmedStep } from './confirmed-step.js';
import { changedDetails, type Figures, recordedDetails, replacementDetails } from './details.js';
import type { Action } from './model.js';
import { applicationOf, correctionOf, reversalOf } from './read-plan.js';

export type StepOptions = Figures & { onDifference?: string; reason?: string };

export function applyStep({ id }: Action, { onDifference }: StepOptions): ConfirmedStep {
  const source = applicationOf(id, onDifference);
  return { verb: 'apply', done: 'applied', source, mutation: 'corporateActionApply', args: { onDifference } };
}

export function reverseStep({ id }: Action, { reason }: StepOptions): ConfirmedStep {
  return {
    verb: 'reverse',
    done: 'reversed',
    source: reversalOf(id),
    mutation: 'corporateActionReverse',
    args: { reason },
    remark: 'Reversing UNDOES all of the above, cash included. Cancelled orders stay cancelled.',
  };
}

export async function correctStep(
  api: Api,
  action: Action,
  file: string | undefined,
  options: StepOptions,
): Promise<ConfirmedStep> {
  const { onDifference, reason } = options;
  if ((file ?? options.cumPrice ?? options.ratio ?? onDifference) === undefined) {
    throw new CliError('Say what to correct: give a file, --cum-price, --ratio or --on-difference.', EXIT.USAGE);
  }
  const input = await replacementDetails(api, action.id, file, options);
  const changes = changedDetails(await recordedDetails(api, action.id), input).map((change) => `\n  ${change}`);
  const { noticeRef, type, effectiveDate } = input;
  return {
    verb: 'correct',
    done: 'corrected',
    source: correctionOf(action.id, input, onDifference),
    mutation: 'corporateActionCorrect',
    args: { input, reason, onDifference },
    shownAs: { ...action, noticeRef: String(noticeRef), type: String(type), effectiveDate: String(effectiveDate) },
    remark: `This replaces what was applied; only the differences are booked.${changes.join('')}`,
  };
}

export function approvalOf(step: ConfirmedStep): ConfirmedStep {
  const { input: correction, onDifference } = step.args;
  return {
    ...step,
    verb: `approve the plan to ${step.verb}`,
    done: 'approved',
    mutation: 'corporateActionApprove',
    args: { step: step.verb.toUpperCase(), correction, onDifference },
  };
}
