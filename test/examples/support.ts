import { cp, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { loadExamples } from '../../src/cli/examples/load.js';
import { SEEDS_FOLDER } from '../../src/cli/examples/seed-files.js';
import { type Desk, deskOf } from '../support/desk.js';
import { temporaryFolder } from '../support/folders.js';
import { startTestServer, type TestServer } from '../support/server.js';

/** A ledger with nothing in it, not even members, for the running test. */
export async function emptyLedger() {
  const server = await startTestServer();
  onTestFinished(() => server.stop());
  return { ...deskOf(server), server, ledger: server.ledger };
}

/** One ledger with the examples, for all the tests of a file. They must only read it. */
export function sharedExamples() {
  const desk = {} as Desk;
  let server: TestServer;
  beforeAll(async () => {
    server = await startTestServer();
    await loadExamples(server.ledger);
    Object.assign(desk, deskOf(server));
  });
  afterAll(() => server.stop());
  return desk;
}

/** A copy of the seeds in which one text of one file is replaced. */
export async function editedSeeds(file: string, text: string, replacement: string) {
  const folder = await temporaryFolder();
  await cp(SEEDS_FOLDER, folder, { recursive: true });
  const original = await readFile(join(folder, file), 'utf8');
  if (!original.includes(text)) throw new Error(`${file} does not contain ${text}`);
  await writeFile(
    join(folder, file),
    original.replace(text, () => replacement),
  );
  return folder;
}
