import assert from 'node:assert/strict';
import { json } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import type { Reconciliation } from '../src/report/reconciliation.js';
import { createBook, createKey, isinOf, partiesOf, QUANTITY, seriesRef, TRADE_DATE } from './book.js';
import { type Endpoint, send } from './http.js';
import type { Report } from './results.js';
import type { Rig } from './rig.js';

const MOST_MEMORY = 400;
const HEAP_CAP = 256;
const FILES_AT_ONCE = 30;
const KEYS = 5;
const PATH = `/reconcile?asOf=${TRADE_DATE}&isin=${isinOf(0)}`;

interface Case {
  name: string;
  /** What the file gives in place of the ledger's own strike and quantity. */
  alter(strike: string, quantity: number, row: number): [strike: string, quantity: number];
  breaksPerRow: number;
}

/** The worst case: no two rows share a series, and each also leaves a position missing from the file. */
const UNKNOWN: Case = {
  name: 'rows of unknown series',
  alter: (_, quantity, row) => [String(1000 + row), quantity],
  breaksPerRow: 2,
};
const CASES: Case[] = [
  { name: 'matching rows', alter: (strike, quantity) => [strike, quantity], breaksPerRow: 0 },
  { name: 'wrong quantities', alter: (strike, quantity) => [strike, quantity + 1], breaksPerRow: 1 },
  UNKNOWN,
];

/** A row for each position of the book, in pieces that all uploads share. */
function fileOf(rows: number, one: Case): string[] {
  const lines = Array.from({ length: rows }, (_, row) => {
    const { series, buyer, seller } = partiesOf(Math.floor(row / 2));
    const { code, expiry, right, strike } = seriesRef(series);
    const [account, quantity] = row % 2 === 0 ? [buyer, QUANTITY] : [seller, -QUANTITY];
    return `${[account, code, expiry, right, ...one.alter(strike, quantity, row)].join()}\n`;
  });
  return ['account,code,expiry,right,strike,net\n', lines.join('')];
}

async function statusOf(endpoint: Endpoint, path: string, file?: string[]): Promise<number | undefined> {
  const response = await send(endpoint, path, file);
  await finished(response.resume());
  return response.statusCode;
}

/** Members send more files than the queue holds, to a server that dies if its heap passes the cap. */
function crowdMemory(rig: Rig, database: string, file: string[]): Promise<[memory: number, served: number]> {
  return rig.withServer(
    database,
    async (server) => {
      const keys = await Promise.all(Array.from({ length: KEYS }, (_, i) => createKey(server, 'MEMBER', `M${i}`)));
      const senders = keys.flatMap((key) => Array<Endpoint>(FILES_AT_ONCE / KEYS).fill(key));
      const statuses = await Promise.all(senders.map((key) => statusOf(key, PATH, file)));
      assert.deepEqual(
        statuses.filter((status) => status !== 200 && status !== 429),
        [],
      );
      assert.equal(await statusOf(server, `${PATH}&member=M0`, file.slice(0, 1)), 200);
      return [server.peakMemory(), statuses.filter((status) => status === 200).length];
    },
    { NODE_OPTIONS: `--max-old-space-size=${HEAP_CAP}` },
  );
}

/** Each file has as many rows as the ledger has positions, and goes to a new server. */
export async function benchReconcile(rig: Rig, rows: number, report: Report): Promise<void> {
  const { database } = await createBook(rig, rows);
  const memory = { beside: MOST_MEMORY, unit: 'MB', target: { atMost: 1 } } as const;
  for (const one of CASES) {
    const measured = await rig.withServer(database, async (server) => {
      const answer = (await json(await send(server, PATH, fileOf(rows, one)))) as Reconciliation;
      const matched = one.breaksPerRow === 0 ? rows : 0;
      assert.deepEqual([answer.matched, answer.breaks.length], [matched, rows * one.breaksPerRow]);
      return server.peakMemory();
    });
    report({ work: `Reconciling ${rows.toLocaleString('en')} ${one.name}: memory`, measured, ...memory });
  }
  const [measured, served] = await crowdMemory(rig, database, fileOf(rows, UNKNOWN));
  assert(served > 0, 'Every file was turned away.');
  const work = `${FILES_AT_ONCE} such files at once (${served} served) on a heap of ${HEAP_CAP} MiB: memory`;
  report({ work, measured, ...memory });
}
