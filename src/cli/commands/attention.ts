import type { Command } from 'commander';
import { quote } from '../../domain/text.js';
import { NOTHING } from '../change/change.js';
import { type Reasoned, withReason } from '../change/options.js';
import { inCommandWords } from '../client/advice.js';
import { connectApi } from '../client/api.js';
import { dateArgument, enumArgument, isinArgument, venueArgument } from '../client/arguments.js';
import { EXIT, throwIfAny, usageError } from '../client/cli-error.js';
import { print, printJson, warn } from '../client/output.js';
import { allPages, type Page, PAGE_INFO, PAGE_SIZE } from '../../report/plan/pages.js';
import { type ReportedError, USER_ERRORS } from '../../report/plan/model.js';
import { type Item, ITEM } from './attention/item.js';
import { formatItems } from './attention/list-text.js';
import { remediesOf } from './attention/remedies.js';
import { withJsonAndExamples } from './help.js';

interface Options {
  asOf?: string;
  knownAt?: string;
  needsDoing?: boolean;
  dismissed?: boolean;
  json?: boolean;
}

export function addAttentionCommand(program: Command): void {
  const attention = program.command('attention').description('list what is left to do, and the commands that do it');
  const list = attention
    .command('list', { isDefault: true })
    .description('list what is open at the close of a day; the default')
    .option('--as-of <date>', 'default: today in UTC', dateArgument)
    .option('--known-at <instant>', 'as the ledger stood then, such as 2030-01-31T17:30:00Z')
    .option('--venue <venue>', 'such as euronext-amsterdam', venueArgument)
    .option('--isin <isin>', 'any ISIN that the share has had', isinArgument)
    .option('--kind <kind>', 'such as price-missing', enumArgument)
    .option('--needs-doing', 'leave out what can wait')
    .option('--dismissed', 'the dismissed items, in place of the others');
  withJsonAndExamples(
    list,
    ['attention', 'attention --venue eurex --needs-doing --json'],
    'Exits with 1 while a listed item needs doing. A word in capitals in a command is for you to fill in.',
  ).action(listItems);
  attention.addHelpText('after', '\n"exdate attention list --help" gives the filters.');

  addDismissal(attention, 'dismiss', 'attentionDismiss', 'take a judgement off the list', 'dismissed');
  addDismissal(attention, 'restore', 'attentionDismissCancel', 'bring a dismissed item back', 'back on the list');
}

async function listItems({ asOf, knownAt, json, ...filter }: Options): Promise<void> {
  const api = await connectApi();
  const query = `query ($filter: AttentionFilter, $asOf: Date, $knownAt: DateTime, $after: String) {
    viewer { role }
    page: attention(filter: $filter, asOf: $asOf, knownAt: $knownAt, first: ${PAGE_SIZE}, after: $after) {
      nodes { ${ITEM} } ${PAGE_INFO}
    }
  }`;
  const ask = (after: string | null): Promise<{ viewer: { role: string }; page: Page<Item> }> =>
    api.graphql(query, { filter, asOf, knownAt, after });
  const { viewer, page } = await ask(null);
  const mayWrite = ['OPERATOR', 'ADMIN'].includes(viewer.role);
  const items = (await allPages(async (after) => (await ask(after)).page, page)).map((item) => ({
    ...item,
    message: inCommandWords(item.message),
    commands: mayWrite ? remediesOf(item, filter.dismissed === true) : [],
  }));
  if (!filter.dismissed && items.some(({ needsDoing }) => needsDoing)) process.exitCode = EXIT.REFUSED;
  if (json) printJson({ items });
  else print(formatItems(items, filter.dismissed === true));
}

/** Neither asks: no money moves, and each undoes the other. */
function addDismissal(parent: Command, verb: string, mutation: string, summary: string, state: string): void {
  const command = withReason(parent.command(verb).description(summary).argument('<id>', "the item's id"));
  withJsonAndExamples(command, [`attention ${verb} 2025-03-05-4f0c2a91be --reason "Checked with the exchange"`]).action(
    async (id: string, { reason, json }: Reasoned & { json?: boolean }) => {
      if (reason === 'WHY') throw usageError('Put your reason in place of WHY.');
      const api = await connectApi();
      const { payload } = await api.graphql<{
        payload: { changed: boolean; warnings: string[]; userErrors: ReportedError[] };
      }>(
        `mutation ($id: ID!, $reason: String!) {
          payload: ${mutation}(id: $id, reason: $reason) { changed warnings ${USER_ERRORS} }
        }`,
        { id, reason },
      );
      const { changed, warnings, userErrors } = payload;
      throwIfAny(userErrors);
      for (const warning of warnings) warn(warning);
      if (json) printJson({ changed, warnings });
      else print(changed ? `The item ${quote(id)} is ${state}.` : NOTHING);
    },
  );
}
