import type { Command } from 'commander';
import { type ReportedError, USER_ERRORS } from '../../report/plan/model.js';
import { instantText, words } from '../../report/wording.js';
import { connectApi } from '../client/api.js';
import { oneOf } from '../client/arguments.js';
import { throwIfAny } from '../client/cli-error.js';
import { formatTable, note, print, printJson, warn } from '../client/output.js';
import { allPages, type Page, PAGE_INFO, PAGE_SIZE } from '../../report/plan/pages.js';
import { withJsonAndExamples } from './help.js';

interface ApiKey {
  id: string;
  name: string;
  role: string;
  member: { code: string } | null;
  createdAt: string;
  revokedAt: string | null;
}
const KEY = 'id name role member { code } createdAt revokedAt';

interface Payload {
  token: string;
  apiKey: ApiKey;
  warnings: string[];
  userErrors: ReportedError[];
}
const PAYLOAD = `apiKey { ${KEY} } warnings ${USER_ERRORS}`;

export function addKeysCommand(program: Command): void {
  const keys = program.command('keys').description('create, list and revoke API keys; for admins');
  withJsonAndExamples(
    keys
      .command('create')
      .description('create a key, and print its token once')
      .argument('<name>', 'who or what will use it; recorded on what it writes')
      .requiredOption(
        '--role <role>',
        'admin, operator, analyst or member',
        oneOf('ADMIN', 'OPERATOR', 'ANALYST', 'MEMBER'),
      )
      .option('--member <code>', 'the firm, for the member role'),
    ['keys create evening-desk --role operator', 'keys create north-back-office --role member --member NORTH'],
    'The token alone goes to standard output.',
  ).action(createKey);
  withJsonAndExamples(keys.command('list').description('list the keys that work').option('--all', 'revoked ones too'), [
    'keys list --all',
  ]).action(listKeys);
  withJsonAndExamples(keys.command('revoke').description('end a key at once').argument('<id>', 'from "keys list"'), [
    'keys revoke 3',
  ]).action(revokeKey);
}

async function createKey(name: string, { json, ...rest }: { json?: boolean }): Promise<void> {
  const api = await connectApi();
  const { result } = await api.graphql<{ result: Payload }>(
    `mutation ($input: ApiKeyInput!) { result: apiKeyCreate(input: $input) { token ${PAYLOAD} } }`,
    { input: { name, ...rest } },
  );
  throwIfAny(result.userErrors);
  for (const warning of result.warnings) warn(warning);
  if (json) return printJson({ key: result.apiKey, token: result.token });
  note(`Created key ${result.apiKey.id}. Its token, for EXDATE_TOKEN, is shown only now:`);
  print(result.token);
}

async function listKeys({ all, json }: { all?: boolean; json?: boolean }): Promise<void> {
  const api = await connectApi();
  const query = `query ($revoked: Boolean, $after: String) {
    apiKeys(revoked: $revoked, first: ${PAGE_SIZE}, after: $after) { nodes { ${KEY} } ${PAGE_INFO} }
  }`;
  const keys = await allPages(
    async (after) =>
      (await api.graphql<{ apiKeys: Page<ApiKey> }>(query, { revoked: all ? null : false, after })).apiKeys,
  );
  if (json) return printJson({ keys });
  if (keys.length === 0) return print('No keys.');
  const rows = keys.map(({ id, name, role, member, createdAt, revokedAt }) => [
    id,
    name,
    words(role),
    member?.code,
    instantText(createdAt),
    revokedAt && instantText(revokedAt),
  ]);
  print(formatTable(['Id', 'Name', 'Role', 'Member', 'Created', ...(all ? ['Revoked'] : [])], rows));
}

async function revokeKey(id: string, { json }: { json?: boolean }): Promise<void> {
  const api = await connectApi();
  const { result } = await api.graphql<{ result: Payload }>(
    `mutation ($id: ID!) { result: apiKeyRevoke(id: $id) { ${PAYLOAD} } }`,
    { id },
  );
  throwIfAny(result.userErrors);
  for (const warning of result.warnings) warn(warning);
  if (json) printJson({ key: result.apiKey });
  else print(`Key ${id}, ${result.apiKey.name}, is revoked.`);
}
