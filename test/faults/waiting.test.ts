import { expect, onTestFinished, test } from 'vitest';
import { migrate } from '../../src/database/migrate.js';
import { lockInstruments } from '../../src/ledger/core/locks.js';
import { failureOf } from '../../src/ledger/core/outages.js';
import { write } from '../../src/ledger/core/write.js';
import { LEDGER_DEFAULTS, openLedger } from '../../src/ledger/ledger.js';
import { listCompany, split } from '../support/company.js';
import { startProxy } from './proxy.js';
import { createMembers, durablePostgres, times, until } from './rig.js';

const postgres = await durablePostgres();
const OPERATOR = { id: 'test', name: 'Test', role: 'OPERATOR', memberId: null } as const;

async function serveOne() {
  const database = await postgres.createDatabase();
  const proxy = await startProxy(postgres.port);
  const server = await database.serve(proxy.port);
  await createMembers(server.desk);
  return { database, proxy, server, desk: server.desk };
}

async function openOwnLedger(options = {}) {
  const database = await postgres.createDatabase();
  await migrate(database.url());
  const proxy = await startProxy(postgres.port);
  const ledger = await openLedger({ databaseUrl: database.url(proxy.port), ...options });
  onTestFinished(() => ledger.close());
  return { database, proxy, ledger };
}

test('a long action with a crowd behind it blocks no reader and no other instrument, and outlasts SIGTERM', async () => {
  const { database, proxy, server, desk } = await serveOne();
  const [busy, quiet] = [await listCompany(desk, 'BUSY'), await listCompany(desk, 'CALM')];
  await busy.post({});
  const { applied, release } = await database.holdAction(desk, await desk.announce(busy.notice(split('1', '2'))));
  const crowd = 3 * LEDGER_DEFAULTS.poolSize;
  const begun = proxy.begun();
  const trades = Promise.all(times(crowd, () => busy.post({ quantity: 1 })));
  await until('every trade has reached the database', () => proxy.begun() >= begun + crowd);
  await database.waitingFor('advisory');

  const before = ['A1 BUSY 10 x100 10/0', 'B1 BUSY 10 x100 0/10'];
  expect(await busy.positions()).toEqual(before);
  expect(await desk.positions('2024-03-05', { isin: busy.isin }, new Date().toISOString())).toEqual(before);
  await desk.expectIntact();
  await quiet.post({});
  expect(await quiet.positions()).toEqual(['A1 CALM 10 x100 10/0', 'B1 CALM 10 x100 0/10']);

  server.child.kill('SIGTERM');
  const refuses = () => fetch(`${server.url}/readyz`).then(({ ok }) => !ok, Boolean);
  await until('it takes no new request', refuses);
  await release();
  expect((await applied).action.status).toBe('APPLIED');
  await trades;
  expect((await server.exited).code).toBe(0);

  // (10 + 48) x 2
  const next = (await database.serve()).desk;
  expect(await next.positions('2024-03-05', { isin: busy.isin })).toEqual([
    'A1 BUSY 5 x100 116/0',
    'B1 BUSY 5 x100 0/116',
  ]);
  await next.expectIntact();
});

test('the victim of a real deadlock runs again, with one effect', async () => {
  const { database, ledger } = await openOwnLedger();
  const [rival, gate] = [await database.session(), await database.session()];
  await rival.query(`SET deadlock_timeout = '1h'; SELECT pg_advisory_xact_lock(7002, 3)`);
  await gate.query('SELECT pg_advisory_xact_lock(7002, 2)');
  let attempts = 0;
  const written = write(ledger, OPERATOR, 'deadlock', async (tx) => {
    attempts++;
    await tx.record();
    await lockInstruments(tx, 'EXCLUSIVE', [1, 2, 3]);
  });
  // The gate makes the write the last to wait, and so the one that finds the cycle.
  await database.waitingFor('advisory');
  const rivalDone = rival.query('SELECT pg_advisory_xact_lock(7002, 1); COMMIT');
  await database.waitingFor('advisory', 2);
  await gate.query('COMMIT');
  await Promise.all([written, rivalDone]);

  expect(await postgres.log()).toContain('deadlock detected');
  expect(attempts).toBe(2);
  expect(await database.sql('SELECT FROM journal_transaction WHERE command = $1', ['deadlock'])).toHaveLength(1);
});

test('writes behind many locks leave connections for the rest', async () => {
  const { database, ledger } = await openOwnLedger();
  const holder = await database.session();
  await holder.query('SELECT pg_advisory_xact_lock(7002, n) FROM generate_series(1, 20) n');
  const lock = (id: number) => write(ledger, OPERATOR, 'lock', (tx) => lockInstruments(tx, 'SHARED', [id]));
  const waiting = Promise.all(times(20, (i) => lock(i + 1)));
  await until('all but four have queued', () => ledger.lockQueue.length === 16);
  expect(await lock(21)).toBe(true);
  await holder.query('COMMIT');
  expect(await waiting).toEqual(times(20, () => true));
});

test('closing the ledger fails the writes that are queued', async () => {
  const { database, ledger } = await openOwnLedger();
  const holder = await database.session();
  await holder.query('SELECT pg_advisory_xact_lock(7002, 1)');
  const lock = () => write(ledger, OPERATOR, 'lock', (tx) => lockInstruments(tx, 'SHARED', [1])).catch(failureOf);
  const first = lock();
  await database.waitingFor('advisory');
  const second = lock();
  await until('it has queued', () => ledger.lockQueue.length === 1);
  const closed = ledger.close();
  expect(await second).toBe('DATABASE_UNAVAILABLE');
  await holder.query('COMMIT');
  await Promise.all([first, closed]);
});

test('a wait for a lock ends at the statement time limit, in the queue too', async () => {
  const { database, ledger } = await openOwnLedger({ statementTimeoutSeconds: 1 });
  await (await database.session()).query('SELECT pg_advisory_xact_lock(7002, 1)');
  const lock = () => write(ledger, OPERATOR, 'lock', (tx) => lockInstruments(tx, 'SHARED', [1])).catch(failureOf);
  expect(await Promise.all(times(4, lock))).toEqual(times(4, () => 'STATEMENT_TIMEOUT'));
  expect(ledger.lockQueue.length).toBe(0);
});

test('every way of losing the database counts as an outage, and uses up no connection', async () => {
  const { database, proxy, ledger } = await openOwnLedger({ poolSize: 4 });
  const named = (error: unknown) => failureOf(error) ?? error;
  const record = () =>
    write(ledger, OPERATOR, 'record', async (tx) => {
      await tx.db.ledgerSecret.count();
      return tx.record();
    });
  const terminate = (port: number) =>
    database.sql('SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE client_port = $1', [port]);
  for (const strike of [async () => proxy.cut(), terminate]) {
    // BEGIN, a model query, a raw one and COMMIT.
    for (let statement = 1; statement <= 4; statement++) {
      const struck = proxy.arm({ moment: 'BEFORE', statement, observe: async () => undefined, strike });
      expect(await record().catch(named), `statement ${statement}`).toBe('DATABASE_UNAVAILABLE');
      await struck;
    }
  }

  const idle = write(ledger, OPERATOR, 'idle', async (tx) => {
    await tx.db.$executeRaw`SET LOCAL idle_in_transaction_session_timeout = 1`;
    await until('PostgreSQL ends the session', async () => (await postgres.log()).includes('idle-in-transaction'));
    return tx.record();
  });
  expect(await idle.catch(named)).toBe('DATABASE_UNAVAILABLE');

  await postgres.stop('FAST');
  const whileDown = await Promise.all(
    [record(), ledger.ping(), ledger.primary.ledgerSecret.count()].map((call) => call.catch(named)),
  );
  await postgres.start();
  expect(whileDown).toEqual(times(3, () => 'DATABASE_UNAVAILABLE'));
  await Promise.all(times(4, record));
  expect(await database.sql('SELECT FROM journal_transaction WHERE command = $1', ['record'])).toHaveLength(4);

  expect(await ledger.primary.$queryRaw`SELECT 1 / 0`.catch(failureOf)).toBeNull();
  expect(failureOf(Object.assign(new Error('aborted'), { code: 'ECONNRESET' }))).toBeNull();
});
