import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { openLedger } from '../../src/ledger/ledger.js';
import { startHttpServer } from '../../src/server/http-server.js';
import { openDesk } from '../support/desk.js';

const MEMBERS = { query: 'query Firms { members { nodes { code } } }' };

async function loggedDesk(ledger = {}) {
  const lines: any[] = [];
  const logStream = { write: (line) => void lines.push(JSON.parse(line)) };
  const desk = await openDesk({ ledger, http: { logLevel: 'info', logStream } });
  /** The answer to a request, and the one line logged for it. */
  async function send(path, body?, headers = {}) {
    const response = await fetch(desk.server.url + path, {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${desk.server.adminToken}`, ...headers },
      body: JSON.stringify(body),
    });
    const [id, text] = [response.headers.get('x-request-id'), await response.text()];
    const own = () => lines.filter(({ requestId }) => requestId === id);
    await expect.poll(own).toHaveLength(1);
    return { status: response.status, id, text, line: own()[0] };
  }
  return { ...desk, lines, send };
}

test('a request has an id, one line, and a count that only staff see', async () => {
  const { send, lines, server, as } = await loggedDesk();
  const { line } = await send('/graphql', MEMBERS, { 'x-request-id': 'trace-1' });
  expect(line).toMatchObject({ level: 'info', requestId: 'trace-1', caller: 'admin', route: '/graphql', status: 200 });
  expect(line).toMatchObject({ operation: 'members', operationName: 'Firms', durationMs: expect.any(Number) });
  expect((await send('/graphql', MEMBERS, { 'x-request-id': 'a "b"' })).id).toMatch(/^[\da-f-]{36}$/);
  await send('/graphql', { query: '{ invented }' });
  expect((await send(`/invented?token=${server.adminToken}`)).status).toBe(404);

  const { token } = await as('MEMBER', 'A');
  expect((await send('/metrics', undefined, { authorization: `Bearer ${token}` })).status).toBe(403);
  const { text } = await send('/metrics');
  expect(text).toContain('exdate_requests_total{route="/graphql",operation="members",status="200",code=""} 2');
  expect(text).toContain('process_resident_memory_bytes');
  expect(text).not.toContain('invented');
  for (const secret of [token, server.adminToken]) expect(JSON.stringify(lines)).not.toContain(secret);
});

test('the metrics say when the replica is not used', async () => {
  const { send } = await loggedDesk({ replicaUrl: (await openDesk()).server.databaseUrl });
  expect((await send('/metrics')).text).toContain('exdate_replica_state{state="FOREIGN"} 1');
});

test('an unexpected error gives its request id, and logs only its kind and code', async () => {
  const { send, server, lines } = await loggedDesk();
  await server.sql('ALTER TABLE member RENAME TO gone');
  for (const { id, text, line } of [await send('/graphql', MEMBERS), await send('/export/positions?member=A')]) {
    expect(JSON.parse(text).errors[0].extensions).toEqual({ code: 'INTERNAL_SERVER_ERROR', requestId: id });
    expect([line.level, line.err]).toEqual(['error', { kind: 'PrismaClientKnownRequestError', code: '42P01' }]);
    expect(text + JSON.stringify(lines)).not.toMatch(/SELECT|relation|does not exist|\.[jt]s:\d/);
  }
});

test('a statement that takes too long names its limit', async () => {
  const { send, server } = await loggedDesk({ statementTimeoutSeconds: 2 });
  const holder = new pg.Client(server.databaseUrl);
  await holder.connect();
  await holder.query('BEGIN; LOCK member');
  const { text } = await send('/graphql', MEMBERS).finally(() => holder.end());
  expect(text).toContain('statement time limit (EXDATE_STATEMENT_TIMEOUT_SECONDS)');
});

/** A server that reaches its database through a relay, which the test can stall or cut. */
async function relayedServer() {
  const desk = await openDesk();
  const url = new URL(desk.server.databaseUrl);
  const target = { host: url.hostname, port: Number(url.port || 5432) };
  const links: Socket[] = [];
  const relay = createServer((near) => {
    const far = connect(target);
    for (const socket of [near, far]) socket.on('error', () => {});
    near.pipe(far).pipe(near);
    links.push(near, far);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  url.host = `127.0.0.1:${(relay.address() as AddressInfo).port}`;
  const ledger = await openLedger({ databaseUrl: url.href });
  const server = await startHttpServer({ host: '127.0.0.1', port: 0, ledger, adminToken: 'admin' });
  onTestFinished(async () => {
    await server.stop();
    await ledger.close();
    relay.close();
  });
  return { url: server.url, relay, links, desk };
}

test('a database outage is 503 on every route, whatever the credential', async () => {
  const { url, relay, links, desk } = await relayedServer();
  const key = await desk.as('ANALYST');
  relay.close();
  for (const link of links) link.destroy();
  for (const token of ['admin', key.token]) {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const query = await fetch(`${url}/graphql`, { method: 'POST', headers, body: JSON.stringify(MEMBERS) });
    for (const response of [query, await fetch(`${url}/export/positions`, { headers })]) {
      expect(response.status).toBe(503);
      expect(await response.json()).toMatchObject({ errors: [{ extensions: { code: 'UNAVAILABLE' } }] });
    }
  }
});

test('a database that hangs is not ready, until it answers again', async () => {
  const { url, links } = await relayedServer();
  const status = async () => (await fetch(`${url}/readyz`)).status;
  expect(await status()).toBe(200);
  for (const link of links) link.cork();
  const hung = await status();
  for (const link of links) link.uncork();
  expect([hung, await status()]).toEqual([503, 200]);
});
