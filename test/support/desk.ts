import { expect, onTestFinished } from 'vitest';
import { isinCheckDigit } from '../../src/domain/isin.js';
import { schema } from '../../src/graphql/schema.js';
import { startTestServer, type TestServer, type TestServerOptions } from './server.js';

type Args = Record<string, any>;

/** An illustrative ISIN with a valid check digit. */
export function isinOf(n: number) {
  const body = `XS${String(n).padStart(9, '0')}`;
  return body + isinCheckDigit(body);
}

export const SERIES = 'permanentId venue code kind isin expiry right strike lotSize version';
export const USER_ERRORS = 'userErrors { code message field }';

/** The API as an operator's desk: one call for a root field, with variables typed from the schema. */
export function deskOf(server: Pick<TestServer, 'gql'>, token?: string) {
  async function call(kind: 'query' | 'mutation', field: string, args: Args, selection: string) {
    const root = kind === 'query' ? schema.getQueryType() : schema.getMutationType();
    const used = root!.getFields()[field]!.args.filter(({ name }) => args[name] !== undefined);
    const unknown = Object.keys(args).filter((name) => args[name] !== undefined && !used.some((a) => a.name === name));
    if (unknown.length > 0) throw new Error(`${field} has no argument ${unknown.join(', ')}`);
    const list = (items: string[]) => (items.length > 0 ? `(${items.join(', ')})` : '');
    const declared = list(used.map(({ name, type }) => `$${name}: ${type}`));
    const passed = list(used.map(({ name }) => `${name}: $${name}`));
    return (
      await server.gql(`${kind}${declared} { ${field}${passed} ${selection && `{ ${selection} }`} }`, args, token)
    )[field];
  }
  const query = (field: string, args: Args = {}, selection = '') => call('query', field, args, selection);
  /** The payload, with its userErrors. */
  const attempt = (field: string, args: Args, selection = '') =>
    call('mutation', field, args, `${selection} ${USER_ERRORS}`);
  /** The payload of a mutation that must succeed. */
  async function must(field: string, args: Args, selection = '') {
    const payload = await attempt(field, args, selection);
    if (payload.userErrors.length > 0) throw new Error(`${field} was refused: ${JSON.stringify(payload.userErrors)}`);
    return payload;
  }
  /** Every node of a connection, page after page. */
  async function all(field: string, args: Args, selection: string) {
    const nodes: any[] = [];
    for (let after; ;) {
      const page: any = await query(
        field,
        { first: 1000, ...args, after },
        `nodes { ${selection} } pageInfo { hasNextPage endCursor }`,
      );
      nodes.push(...page.nodes);
      if (!page.pageInfo.hasNextPage) return nodes;
      after = page.pageInfo.endCursor;
    }
  }
  const announce = async (input: Args): Promise<string> =>
    (await must('corporateActionAnnounce', { input }, 'action { id }')).action.id;

  return {
    query,
    attempt,
    must,
    all,
    announce,
    /** The first userError of a mutation that must be refused. */
    async refusal(field: string, args: Args) {
      const { userErrors } = await attempt(field, args);
      if (userErrors.length === 0) throw new Error(`${field} was not refused`);
      return userErrors[0];
    },
    /** Announces and applies. Returns the action's id. */
    async apply(input: Args) {
      const id = await announce(input);
      await must('corporateActionApply', { id });
      return id;
    },
    /** Sorted lines such as "A1 ABC 7.5 x100 10/0": account, code, strike, lot, long and short. */
    async positions(asOf: string, filter: Args = {}, knownAt?: string) {
      const nodes = await all(
        'positions',
        { asOf, filter, knownAt },
        'account { code } series { code strike lotSize } long short',
      );
      const line = ({ account, series, long, short }: any) =>
        [account.code, series.code, series.strike, `x${series.lotSize}`, `${long}/${short}`].filter(Boolean).join(' ');
      return nodes.map(line).sort();
    },
    /** Sorted lines such as "A1 EQUALISATION -1.30 EUR", one for each entry. */
    async cash(filter: Args = {}, knownAt?: string) {
      const nodes = await all('cashEntries', { filter, knownAt }, 'account { code } kind amount currency');
      return nodes.map(({ account, kind, amount, currency }) => `${account.code} ${kind} ${amount} ${currency}`).sort();
    },
    async expectIntact() {
      expect(await query('integrity', {}, 'ok problems')).toEqual({ ok: true, problems: [] });
    },
  };
}

export type Desk = ReturnType<typeof deskOf>;

/** An empty ledger for the running test, with the members A, B and C and their accounts A1, A2, B1 and so on. */
export async function openDesk(options?: TestServerOptions) {
  const server = await startTestServer(options);
  onTestFinished(() => server.stop());
  const desk = deskOf(server);
  for (const code of ['A', 'B', 'C']) {
    await desk.must('memberCreate', { input: { code, name: `Firm ${code}`, accounts: [`${code}1`, `${code}2`] } });
  }
  return {
    ...desk,
    server,
    /** A desk with a new key of that role. */
    async as(role: string, member?: string) {
      const { token } = await desk.must('apiKeyCreate', { input: { name: member ?? role, role, member } }, 'token');
      return { ...deskOf(server, token), token: token as string };
    },
  };
}
