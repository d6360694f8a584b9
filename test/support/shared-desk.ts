import { afterAll, expect } from 'vitest';
import { deskOf } from './desk.js';
import { startTestServer, type TestServerOptions } from './server.js';

const FINGERPRINTS = `
  SELECT tablename::text AS name, query_to_xml(
    format('SELECT count(*), sum(hashtextextended(t::text, 0)) FROM %I t', tablename), false, true, '')::text AS rows
  FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`;

/** Like `openDesk`, but for a whole file, whose tests keep apart by listing companies of their own. */
export async function sharedDesk(options?: TestServerOptions) {
  const server = await startTestServer(options);
  afterAll(() => server.stop());
  const desk = deskOf(server);
  for (const code of ['A', 'B', 'C']) {
    await desk.must('memberCreate', { input: { code, name: `Firm ${code}`, accounts: [`${code}1`, `${code}2`] } });
  }

  /** A fingerprint of the rows of every table. */
  async function tables() {
    const rows = await server.ledger.primary.$queryRawUnsafe<{ name: string; rows: string }[]>(FINGERPRINTS);
    return Object.fromEntries(rows.map(({ name, rows }) => [name, rows]));
  }
  /** The result of work that must leave every table as it was. */
  async function withoutWriting<T>(work: () => Promise<T>) {
    const before = await tables();
    const result = await work();
    expect(await tables()).toEqual(before);
    return result;
  }

  return {
    ...desk,
    server,
    tables,
    withoutWriting,
    /** Every userError of a mutation that must write nothing. */
    refusals: async (field: string, args: object) => (await withoutWriting(() => desk.attempt(field, args))).userErrors,
    /** The count of a mutation that must succeed. */
    count: async (field: string, args: object): Promise<number> => (await desk.must(field, args, 'count')).count,
    /** A desk with a new key of that role. */
    async as(role: string, member?: string) {
      const { token } = await desk.must('apiKeyCreate', { input: { name: member ?? role, role, member } }, 'token');
      return { ...deskOf(server, token), token: token as string };
    },
  };
}

/** A userError as the API returns it, with its field as a dotted path. */
export function userError(code: string, field: string | null, message: string) {
  return { code, message, field: field?.split('.') ?? null };
}
