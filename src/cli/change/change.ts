// The one way in which a command sends a mutation that takes `preview` and `planHash`.
import type { Command } from 'commander';
import { type ReportedError, USER_ERRORS } from '../../report/plan/model.js';
import { capitalised } from '../../report/wording.js';
import { type Api, connectApi } from '../client/api.js';
import { refusal, throwIfAny } from '../client/cli-error.js';
import { print, printJson, warn } from '../client/output.js';
import { withProgress } from '../client/progress.js';
import { withJsonAndExamples } from '../commands/help.js';
import { approvePlan, checkApproveOptions, NEEDS_APPROVAL, withApprove } from './approve.js';
import { ASKS, consent, type ConsentOptions, DRY_RUN, showPlan, withConsent } from './consent.js';
import { formatRestatement } from './restatement-text.js';
import {
  type PagedRestatement,
  readRestatement,
  type Restatement,
  restatementFields,
} from '../../report/plan/restatement.js';

/** A mutation's arguments, each with its GraphQL type. Those without a value are left out. */
export type Arguments = Record<string, readonly [type: string, value: unknown]>;

export interface Change<Result = object> {
  /** An order in lower case, such as "cancel the trade T1". It heads the plan, and is the question. */
  deed: string;
  /** Lines under that heading, for what the tables do not show. */
  details?: readonly string[];
  mutation: string;
  /** But for `restate`, `preview` and `planHash`. */
  args: Arguments;
  result?: ResultText<Result>;
}

/** How to show a payload that has fields of its own. JSON output has them as they are. */
export interface ResultText<Result> {
  fields: string;
  /** What a long wait is for, such as "the close". */
  name: string;
  /** Lines under the plan's heading. */
  details(preview: Result): string[];
  /** Those that `outcome` does not repeat. */
  warnings(result: Result): string[];
  /** The last words, in place of the usual ones. */
  outcome(result: Result, usual: string): string;
}

interface Payload {
  changed: boolean;
  planHash: string | null;
  approvalRequired: boolean;
  warnings: string[];
  restatement: PagedRestatement | null;
  userErrors: ReportedError[];
}

/**
 * Ends the definition of a command that changes the ledger. `describe` gets the command's own options and then its
 * arguments, and says what to send.
 */
export function asChange<Options>(
  command: Command,
  examples: string[],
  describe: (options: Options, args: string[], api: Api) => Change | Promise<Change>,
): void {
  withJsonAndExamples(withApprove(withConsent(command)), examples, ASKS).action(async () => {
    const { yes, dryRun, approve, planHash, restate, all, json, ...own } = command.opts<ConsentOptions>();
    const api = await connectApi();
    const change = await describe(own as Options, command.args, api);
    await runChange(api, change, { yes, dryRun, approve, planHash, restate, all, json });
  });
}

/**
 * Previews, shows, asks, and sends the mutation with the previewed hash, so that a change in between is refused.
 * Returns the last payload.
 */
export async function runChange<Result>(api: Api, given: Change<Result>, options: ConsentOptions): Promise<Result> {
  checkApproveOptions(options);
  const change: Change<Result> = { ...given, args: { ...given.args, restate: ['Boolean', options.restate] } };
  const { deed, details = [], result: text } = change;
  const { preview, restatement } = await previewOf(api, change, options.all === true);
  const { planHash, approvalRequired } = preview;
  const warningsOf = (payload: Payload & Result): string[] => text?.warnings(payload) ?? payload.warnings;
  const report = (payload: Payload & Result, usual: string): Result => {
    const { userErrors, ...fields } = payload;
    if (options.json)
      printJson({ ...fields, dryRun: options.dryRun === true, planHash, approvalRequired, restatement });
    else print(text?.outcome(payload, usual) ?? usual);
    return payload;
  };
  if (preview.changed) {
    const parts = [
      [`${capitalised(deed)}.`, ...(text?.details(preview) ?? []), ...details].join('\n  '),
      restatement && formatRestatement(restatement),
      `Plan hash  ${planHash}`,
      approvalRequired && !options.approve ? NEEDS_APPROVAL : null,
    ];
    showPlan(parts.filter(Boolean).join('\n\n'), options);
  }
  for (const warning of warningsOf(preview)) warn(warning);
  if (!preview.changed) return report(preview, NOTHING);
  if (options.approve) {
    const { userErrors, ...plan } = { ...preview, restatement };
    await approvePlan(api, deed, plan, options);
    return preview;
  }
  if (!(await consent(deed, planHash, options))) return report(preview, DRY_RUN);

  const booked = await send(api, change, 'Booking', { planHash: ['String', planHash] });
  for (const warning of warningsOf(booked)) if (!preview.warnings.includes(warning)) warn(warning);
  return report(booked, booked.changed ? DONE : NOTHING);
}

export const DONE = 'Done.';
export const NOTHING = 'There is nothing to change. Nothing was written.';

async function previewOf<Result>(
  api: Api,
  change: Change<Result>,
  whole: boolean,
): Promise<{ preview: Payload & Result; restatement: Restatement | null }> {
  const ask = (fields: string): Promise<Payload & Result> =>
    send(api, change, 'Working out', { preview: ['Boolean', true] }, `restatement { ${fields} }`);
  const first = await ask(restatementFields(whole));
  // Each page is worked out anew, and pages of two plans must never be shown as one.
  const readAgain = async (fields: string): Promise<PagedRestatement> => {
    const { planHash, restatement } = await ask(fields);
    if (restatement && planHash === first.planHash) return restatement;
    throw refusal('STALE_PLAN', 'The ledger changed while the plan was being read. Run the command again.');
  };
  const restatement = first.restatement && (await readRestatement(first.restatement, whole ? readAgain : undefined));
  return { preview: first, restatement };
}

async function send<Result>(
  api: Api,
  { mutation, args, result }: Change<Result>,
  doing: string,
  more: Arguments,
  fields = '',
): Promise<Payload & Result> {
  const given = Object.entries({ ...args, ...more }).filter(([, [, value]]) => value !== undefined);
  const request = api.graphql<{ payload: Payload & Result }>(
    `mutation (${given.map(([name, [type]]) => `$${name}: ${type}`).join(', ')}) {
      payload: ${mutation}(${given.map(([name]) => `${name}: $${name}`).join(', ')}) {
        changed planHash approvalRequired warnings ${USER_ERRORS} ${result?.fields ?? ''} ${fields}
      }
    }`,
    Object.fromEntries(given.map(([name, [, value]]) => [name, value])),
  );
  const { payload } = await (result ? withProgress(`${doing} ${result.name}`, request) : request);
  // Only here is that field a flag: in an action's file it keeps its name.
  const inFlags = (message: string): string => message.replace(/\b(a|by) permanentId\b/, '$1 --permanent-id');
  throwIfAny(payload.userErrors.map((error) => ({ ...error, message: inFlags(error.message) })));
  return payload;
}
