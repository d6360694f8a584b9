import { request as httpRequest } from 'node:http';
import { json } from 'node:stream/consumers';
import { getIntrospectionQuery } from 'graphql';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runSql, withDatabaseName } from '../support/sql.js';
import { startTestServer } from '../support/server.js';

const POSITIONS = '{ positions { nodes { net } } }';

let server;
beforeAll(async () => void (server = await startTestServer()));
afterAll(() => server.stop());

function post(body, headers = {}) {
  return fetch(`${server.url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });
}

test('the admin token opens the ledger, whatever the case of its scheme', async () => {
  const response = await post(JSON.stringify({ query: POSITIONS }), { authorization: `bearer ${server.adminToken}` });
  expect(await response.json()).toEqual({ data: { positions: { nodes: [] } } });
  expect(response.headers.get('cache-control')).toBe('no-store');
});

test.each([
  ['no token', () => null],
  ['an unknown token', () => 'unknown'],
  ['the start of the admin token', () => server.adminToken.slice(0, -1)],
])('%s gets no data', async (_, token) => {
  const { data, errors } = await server.request(POSITIONS, {}, token());
  expect(data).toBeNull();
  expect(errors.map((error) => error.extensions)).toEqual([{ code: 'UNAUTHENTICATED' }]);
});

test('introspection needs no token', async () => {
  const { __schema } = await server.gql(getIntrospectionQuery(), {}, null);
  expect(__schema.queryType.name).toBe('Query');
});

test('a body that is not JSON gets a GraphQL error', async () => {
  const response = await post('{');
  expect(response.status).toBe(400);
  expect(await response.json()).toEqual({
    errors: [{ message: expect.stringContaining('not valid JSON'), extensions: { code: 'BAD_REQUEST' } }],
  });
});

test('a body the size of 50,000 trades is read', async () => {
  const padding = 'x'.repeat(50_000 * 400);
  expect(await server.gql('{ __typename }', { padding })).toEqual({ __typename: 'Query' });
});

test('a larger body than the limit is refused by name, before it is sent', async () => {
  const headers = { 'content-type': 'application/json', 'content-length': 32 * 2 ** 20 + 1 };
  const response: any = await new Promise((resolve, reject) => {
    httpRequest(`${server.url}/graphql`, { method: 'POST', headers }, resolve).on('error', reject).flushHeaders();
  });
  expect(response.statusCode).toBe(413);
  expect(await json(response)).toMatchObject({
    errors: [{ message: 'The request is larger than the body size limit of 32 MiB (EXDATE_MAX_BODY_MIB).' }],
  });
});

test.each(['/', '/graphql'])('a browser that opens %s lands on the playground', async (path) => {
  const response = await fetch(server.url + path, { headers: { accept: 'text/html' } });
  expect(response.url).toBe(`${server.url}/playground`);
  expect(response.headers.get('content-security-policy')).toContain("default-src 'self'");
  expect(await response.text()).toContain('<title>Exdate playground</title>');
});

test('readiness follows the database, and health does not', async () => {
  const own = await startTestServer();
  onTestFinished(() => own.stop());
  const status = async (path) => (await fetch(own.url + path)).status;
  const name = new URL(own.databaseUrl).pathname.slice(1);
  const fromOutside = (sql) => runSql(withDatabaseName(own.databaseUrl, 'postgres'), sql);
  expect(await status('/readyz')).toBe(200);

  await fromOutside(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await fromOutside(`SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = '${name}'`);
  expect([await status('/healthz'), await status('/readyz')]).toEqual([200, 503]);

  await fromOutside(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  expect(await status('/readyz')).toBe(200);
});
