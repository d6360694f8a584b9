import { randomBytes } from 'node:crypto';
import { openLedger } from '../../src/ledger/ledger.js';
import { startHttpServer } from '../../src/server/http-server.js';
import { graphqlClient } from './client.js';
import { createTestDatabase } from './database.js';

export interface TestServerOptions {
  /** The time zone that the database's sessions start in. */
  databaseTimeZone?: string;
  playgroundTabsFolder?: string;
  /** Called with each SQL statement that the ledger sends. */
  onStatement?: (text: string) => void;
}

export type TestServer = Awaited<ReturnType<typeof startTestServer>>;

/** An empty ledger of the caller's own, served from this process. `url` is the origin, without /graphql. */
export async function startTestServer({ databaseTimeZone, playgroundTabsFolder, onStatement }: TestServerOptions = {}) {
  const { databaseUrl, sql, drop } = await createTestDatabase({ timeZone: databaseTimeZone });
  const adminToken = randomBytes(16).toString('hex');
  const ledger = await openLedger({ databaseUrl, onStatement });
  const server = await startHttpServer({ host: '127.0.0.1', port: 0, ledger, adminToken, playgroundTabsFolder });
  return {
    url: server.url,
    databaseUrl,
    adminToken,
    ledger,
    sql,
    ...graphqlClient(server.url, adminToken),
    async stop() {
      await server.stop();
      await ledger.close();
      await drop();
    },
  };
}
