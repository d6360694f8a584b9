import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';
import { expect, inject, onTestFinished, test, vi } from 'vitest';
import { startHttpServer } from '../../src/server/http-server.js';
import { listCompany } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';
import { runSql } from '../support/sql.js';
import { connect } from './socket.js';

let onStatement = (_text: string) => {};
const desk = await sharedDesk({ onStatement: (text) => onStatement(text) });
const { url, adminToken, ledger, databaseUrl } = desk.server;
const { post } = await listCompany(desk, 'SOC');
const QUANTITIES = 'journalEntries { nodes { long } }';
const longs = (changes) => changes.map(({ journalEntries }) => journalEntries.nodes[0].long);
const fromNow = async (selection = QUANTITIES) =>
  `subscription { changes(after: "${await desk.query('changeCursor')}") { ${selection} } }`;

async function anotherServer(options = {}) {
  const server = await startHttpServer({ host: '127.0.0.1', port: 0, ledger, adminToken, ...options });
  onTestFinished(() => server.stop());
  return server;
}

async function newKey() {
  const input = { name: 'Feed', role: 'MEMBER', member: 'A' };
  const { token, apiKey } = await desk.must('apiKeyCreate', { input }, 'token apiKey { id }');
  return { token, revoke: () => desk.must('apiKeyRevoke', { id: apiKey.id }) };
}

test('takes the token from the header too', async () => {
  const stream = connect(url, (await newKey()).token, { inHeader: true }).subscribe(await fromNow());
  await post({ quantity: 7 });
  expect(longs(await stream.take(1))).toEqual([7]);
});

test.each([
  ['{ viewer { name } }', 'Send queries and mutations by POST'],
  ['mutation { tradesPost(input: []) { count } }', 'Send queries and mutations by POST'],
  ['subscription { changes {', 'Syntax Error'],
  ['subscription { changes { nothing } }', 'Cannot query field "nothing"'],
  [
    `subscription { actionChanges { event { ${'action { events { '.repeat(40)} kind ${'} } '.repeat(40)} } } }`,
    'depth',
  ],
])('refuses %.50s, and keeps the socket', async (query, message) => {
  const { subscribe } = connect(url, adminToken);
  expect((await subscribe(query).next()).errors).toMatchObject([{ message: expect.stringContaining(message) }]);
  const stream = subscribe(await fromNow());
  await post({ quantity: 2 });
  expect(longs(await stream.take(1))).toEqual([2]);
});

test('limits the subscriptions of a socket, and the size of a message', async () => {
  const server = await anotherServer({ subscriptions: { maxSubscriptions: 1 }, limits: { maxDocumentBytes: 1000 } });
  const { subscribe, closed } = connect(server.url, adminToken);
  const query = await fromNow();
  subscribe(query);
  expect((await subscribe(query).next()).errors[0].message).toContain('at most 1 subscriptions');
  subscribe(query + ' '.repeat(100_000));
  expect(await closed).toBe(1009);
});

test('sends nothing that was committed after its key was revoked', async () => {
  const { token, revoke } = await newKey();
  const stream = connect(url, token).subscribe(await fromNow());
  await post({ quantity: 1 });
  await stream.take(1);
  await revoke();
  await post({ quantity: 2 });
  expect(await stream.next()).toEqual({ closed: 4403 });
});

test('closes when its key is revoked, though it is idle', async () => {
  const server = await anotherServer({ subscriptions: { recheckMs: 20 } });
  const { token, revoke } = await newKey();
  const { subscribe, closed } = connect(server.url, token);
  const stream = subscribe(await fromNow());
  await post({});
  await stream.take(1);
  await revoke();
  expect(await closed).toBe(4403);
});

test('closes when its access token expires', async () => {
  const { publicKey, privateKey } = await generateKeyPair('ES256');
  const keySet = JSON.stringify({ keys: [await exportJWK(publicKey)] });
  const provider = createServer((_, response) => response.end(keySet)).listen(0, '127.0.0.1');
  await once(provider, 'listening');
  onTestFinished(() => void provider.close());
  const issuer = `http://127.0.0.1:${(provider.address() as any).port}`;
  const oidc = { issuer, audience: 'exdate', jwksUrl: issuer, roleClaim: 'role', memberClaim: 'member' };
  const server = await anotherServer({ oidc, subscriptions: { recheckMs: 20 } });
  const token = await new SignJWT({ iss: issuer, aud: 'exdate', sub: 'feed', role: 'MEMBER', member: 'A' })
    .setProtectedHeader({ alg: 'ES256' })
    .setExpirationTime('1h')
    .sign(privateKey);
  const { subscribe, closed } = connect(server.url, token);
  const stream = subscribe(await fromNow());
  await post({});
  await stream.take(1);
  vi.setSystemTime(Date.now() + 3_601_000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await closed).toBe(4403);
});

test('counts each subscription against the rate limit', async () => {
  const server = await anotherServer({ limits: { rateLimit: 1 } });
  const { subscribe } = connect(server.url, adminToken);
  const query = 'subscription { changes(after: "none") { cursor } }';
  const results = await Promise.all(Array.from({ length: 50 }, () => subscribe(query).next()));
  expect(new Set(results.map(({ errors }) => errors[0].extensions.code))).toEqual(new Set(['INVALID', 'RATE_LIMITED']));
});

test('is sent away when the server stops, and a client that does not answer cannot hold it up', async () => {
  const server = await anotherServer();
  const clients = [connect(server.url, adminToken), connect(server.url, adminToken)];
  const query = await fromNow();
  await post({});
  for (const { subscribe } of clients) await subscribe(query).take(1);
  clients[1].socket().pause();
  await server.stop();
  clients[1].socket().resume();
  expect(await Promise.all(clients.map(({ closed }) => closed))).toEqual([1001, 1001]);
});

test('outlasts an outage that strikes in the middle of an event', async () => {
  const name = new URL(databaseUrl).pathname.slice(1);
  const administer = (text) => runSql(inject('postgres').serverUrl, text);
  const reopen = () => administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  onTestFinished(async () => void (await reopen()));
  const { token } = await newKey();
  const query = await fromNow('journalEntries { nodes { long trade { reference } } }');
  for (const quantity of [1, 2]) await post({ quantity });

  // The lock holds the first event at its last field until its connection is cut.
  const locking = desk.server.sql('BEGIN; LOCK trade; SELECT pg_sleep(100)').catch(() => {});
  const sessions = (event) =>
    administer(`SELECT FROM pg_stat_activity WHERE datname = '${name}' AND wait_event = '${event}'`);
  await vi.waitUntil(async () => (await sessions('PgSleep')).length > 0, 60_000);
  const stream = connect(url, token).subscribe(query);
  await vi.waitUntil(async () => (await sessions('relation')).length > 0, 60_000);
  await administer(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await administer(`SELECT pg_terminate_backend(pid, 5000) FROM (
    SELECT pid FROM pg_stat_activity WHERE datname = '${name}' ORDER BY wait_event = 'PgSleep' OFFSET 0) own`);
  await locking;
  expect(await connect(url, token).closed).toBe(1013);
  expect(await connect(url, adminToken).subscribe(query).next()).toEqual({ closed: 1013 });

  await reopen();
  await post({ quantity: 3 });
  expect(longs(await stream.take(3))).toEqual([1, 2, 3]);
});

test('reads no further ahead than a slow client has taken', async () => {
  const { token } = await newKey();
  const alias = 'x'.repeat(2 ** 18);
  const heavy = await fromNow(`journalEntries { nodes { long ${alias}: cause } }`);
  const light = await fromNow('cursor');
  // Twenty events of 2.5 MiB are more than the system's buffers hold.
  for (let quantity = 1; quantity <= 20; quantity++) await post(...Array(10).fill({ quantity }));
  const slow = connect(url, token);
  let resolved = 0;
  onStatement = (text) => {
    if (!text.includes('AS phase')) return;
    if (++resolved === 1) slow.socket().pause();
  };
  const stream = slow.subscribe(heavy);
  await vi.waitUntil(() => resolved > 0, 60_000);
  // Two other clients read it all, one after the other, in the meantime.
  for (const other of [connect(url, token), connect(url, token)]) await other.subscribe(light).take(20);
  expect(resolved).toBeLessThan(20);
  slow.socket().resume();
  expect(longs(await stream.take(20))).toEqual(Array.from({ length: 20 }, (_, i) => i + 1));
});

test('leaves a request that offers another upgrade to be answered as usual', async () => {
  const headers = {
    connection: 'Upgrade',
    upgrade: 'h2c',
    'content-type': 'application/json',
    authorization: `Bearer ${adminToken}`,
  };
  const sent = request(`${url}/graphql`, { method: 'POST', headers, agent: false });
  sent.end(JSON.stringify({ query: '{ viewer { role } }' }));
  const [response] = await once(sent, 'response');
  expect(await json(response)).toEqual({ data: { viewer: { role: 'ADMIN' } } });
  sent.destroy();
});
