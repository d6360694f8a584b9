import type { Command } from 'commander';
import { ASKS, type ConsentOptions } from '../../change/consent.js';
import { withReason } from '../../change/options.js';
import { connectApi } from '../../client/api.js';
import { oneOf } from '../../client/arguments.js';
import { refusal, usageError } from '../../client/cli-error.js';
import { withJsonAndExamples } from '../help.js';
import { checkMayWrite, reportStep, runConfirmedStep } from './confirmed-step.js';
import { findAction, nameAction } from './find.js';
import { actionCommand, withConfirmation, withDifferenceChoice, withFigureOptions } from './options.js';
import { applyStep, approvalOf, correctStep, reverseStep, type StepOptions } from './plans.js';

type Options = ConsentOptions & StepOptions;

export function addApply(parent: Command): void {
  const command = withConfirmation(withDifferenceChoice(actionCommand(parent, 'apply', 'preview, ask, and book')));
  withJsonAndExamples(command, ['action apply 1', 'action apply 1 --yes --plan-hash HASH'], ASKS).action(
    async (name: string, options: Options) => {
      const api = await connectApi();
      const found = await findAction(api, name);
      const { action } = found;
      checkMayWrite(found.viewer, 'apply');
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
      await runConfirmedStep(api, found, applyStep(action, options), options);
    },
  );
}

export function addReverse(parent: Command): void {
  const command = withConfirmation(withReason(actionCommand(parent, 'reverse', 'undo an applied action')));
  withJsonAndExamples(command, ['action reverse 1 --reason "The exchange withdrew the notice"'], ASKS).action(
    async (name: string, options: Options) => {
      const api = await connectApi();
      const found = await findAction(api, name);
      const { action } = found;
      checkMayWrite(found.viewer, 'reverse');
      if (action.status === 'REVERSED') return reportStep(action, action, 'reversed', options);
      await runConfirmedStep(api, found, reverseStep(action, options), options);
    },
  );
}

export function addCorrect(parent: Command): void {
  const command = withReason(actionCommand(parent, 'correct', "replace an applied action's figures")).argument(
    '[file]',
    'a CorporateActionInput to replace the recorded one',
  );
  withJsonAndExamples(
    withConfirmation(withDifferenceChoice(withFigureOptions(command))),
    [
      'action correct 1 --cum-price 20.10 --reason "Wrong close"',
      'action correct 1 final.json --reason "Revised notice"',
    ],
    ASKS,
  ).action(async (name: string, file: string | undefined, options: Options) => {
    const api = await connectApi();
    const found = await findAction(api, name);
    await runConfirmedStep(api, found, await correctStep(api, found.action, file, options), options);
  });
}

export function addApprove(parent: Command): void {
  const command = actionCommand(parent, 'approve', 'four eyes: approve a plan for another person to book')
    .argument('[file]', 'with --step correct: the corrected CorporateActionInput')
    .option('--step <step>', 'apply (the default), reverse or correct', oneOf('APPLY', 'REVERSE', 'CORRECT'));
  withJsonAndExamples(
    withConfirmation(withDifferenceChoice(withFigureOptions(command))),
    ['action approve 1', 'action approve 1 --step correct --cum-price 20.10'],
    ASKS,
  ).action(async (name: string, file: string | undefined, options: Options & { step?: string }) => {
    if (options.step !== 'CORRECT' && (file ?? options.cumPrice ?? options.ratio) !== undefined) {
      throw usageError('A file, --cum-price and --ratio go with --step correct.');
    }
    const api = await connectApi();
    const found = await findAction(api, name);
    const step =
      options.step === 'CORRECT'
        ? await correctStep(api, found.action, file, options)
        : (options.step === 'REVERSE' ? reverseStep : applyStep)(found.action, options);
    await runConfirmedStep(api, found, approvalOf(step), options);
  });
}
