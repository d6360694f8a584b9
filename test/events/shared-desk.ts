import { afterAll, beforeAll } from 'vitest';
import { deskOf } from '../support/desk.js';
import { startTestServer, type TestServer } from '../support/server.js';

/** One ledger for a whole file, with the accounts A1 and B1. Each test keeps to shares and codes of its own. */
export function sharedDesk() {
  let server: TestServer;
  const desk = deskOf({ gql: (...args) => server.gql(...args) });
  beforeAll(async () => {
    server = await startTestServer();
    for (const code of ['A', 'B']) {
      await desk.must('memberCreate', { input: { code, name: `Firm ${code}`, accounts: [`${code}1`] } });
    }
  });
  afterAll(() => server.stop());
  return desk;
}
