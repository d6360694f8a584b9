import type { Command } from 'commander';
import { connectApi } from '../../client/api.js';
import { CliError, EXIT } from '../../client/cli-error.js';
import { withJsonAndExamples } from '../help.js';
import { type ConfirmOptions, reportStep, runConfirmedStep } from './confirmed-step.js';
import { changedDetails, type Details, type Figures, recordedDetails, replacementDetails } from './details.js';
import { findAction, nameAction, refusal } from './find.js';
import type { Action } from './model.js';
import { actionCommand, withConfirmation, withDifferenceChoice, withFigures } from './options.js';
import { applicationOf, correctionOf, reversalOf } from './read-plan.js';

type Options = ConfirmOptions & Figures & { onDifference?: string; reason?: string };

const ASKS = `It shows the plan and asks; without a terminal it needs --yes.
If anything changes between the preview and the answer, nothing is written.`;

export function addApply(parent: Command): void {
  const command = withConfirmation(withDifferenceChoice(actionCommand(parent, 'apply', 'preview, ask, and book')));
  withJsonAndExamples(command, ['action apply 1', 'action apply 1 --yes --plan-hash HASH'], ASKS).action(
    async (name: string, options: Options) => {
      const api = await connectApi();
      const found = await findAction(api, name);
      const { action } = found;
      const { onDifference } = options;
      if (action.status === 'APPLIED') {
        const booked = action.events.findLast(({ kind }) => kind === 'APPLIED' || kind === 'CORRECTED')?.planHash;
        if (options.planHash !== undefined && options.planHash !== booked) {
          throw refusal(
            'STALE_PLAN',
            `${nameAction(action)} is already applied, but not with the plan in --plan-hash.`,
          );
        }
        return reportStep(action, action, 'applied', options);
      }
      const source = applicationOf(action.id, onDifference);
      const step = { verb: 'apply', done: 'applied', source, mutation: 'corporateActionApply', args: { onDifference } };
      await runConfirmedStep(api, found, step, options);
    },
  );
}

export function addReverse(parent: Command): void {
  const command = withConfirmation(
    actionCommand(parent, 'reverse', 'undo an applied action').requiredOption('--reason <text>', 'why, for the record'),
  );
  withJsonAndExamples(command, ['action reverse 1 --reason "The exchange withdrew the notice"'], ASKS).action(
    async (name: string, options: Options) => {
      const api = await connectApi();
      const found = await findAction(api, name);
      const { action } = found;
      if (action.status === 'REVERSED') return reportStep(action, action, 'reversed', options);
      const step = {
        verb: 'reverse',
        done: 'reversed',
        source: reversalOf(action.id),
        mutation: 'corporateActionReverse',
        args: { reason: options.reason },
        remark: 'Reversing UNDOES all of the above, cash included. Cancelled orders stay cancelled.',
      };
      await runConfirmedStep(api, found, step, options);
    },
  );
}

export function addCorrect(parent: Command): void {
  const command = actionCommand(parent, 'correct', "replace an applied action's figures")
    .argument('[file]', 'a CorporateActionInput to replace the recorded one')
    .requiredOption('--reason <text>', 'why, for the record');
  withJsonAndExamples(
    withConfirmation(withDifferenceChoice(withFigures(command))),
    [
      'action correct 1 --cum-price 20.10 --reason "Wrong close"',
      'action correct 1 final.json --reason "Revised notice"',
    ],
    ASKS,
  ).action(async (name: string, file: string | undefined, options: Options) => {
    const { onDifference, reason } = options;
    if ((file ?? options.cumPrice ?? options.ratio ?? onDifference) === undefined) {
      throw new CliError('Say what to correct: give a file, --cum-price, --ratio or --on-difference.', EXIT.USAGE);
    }
    const api = await connectApi();
    const found = await findAction(api, name);
    const { id } = found.action;
    const input = await replacementDetails(api, id, file, options);
    const changes = changedDetails(await recordedDetails(api, id), input).map((change) => `\n  ${change}`);
    const step = {
      verb: 'correct',
      done: 'corrected',
      source: correctionOf(id, input, onDifference),
      mutation: 'corporateActionCorrect',
      args: { input, reason, onDifference },
      shownAs: withDetails(found.action, input),
      remark: `This replaces what was applied; only the differences are booked.${changes.join('')}`,
    };
    await runConfirmedStep(api, found, step, options);
  });
}

function withDetails(action: Action, { noticeRef, type, effectiveDate }: Details): Action {
  return { ...action, noticeRef: String(noticeRef), type: String(type), effectiveDate: String(effectiveDate) };
}
