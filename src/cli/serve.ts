import { setFlagsFromString } from 'node:v8';
import { startEmbeddedPostgres } from '../database/embedded.js';
import { migrate } from '../database/migrate.js';
import { findSchema } from '../database/schema.js';
import { limitDecimalDigits } from '../domain/decimal.js';
import { openLedger, type Ledger } from '../ledger/ledger.js';
import { Cleanup } from '../runtime/cleanup.js';
import { errorSummary, StartupError } from '../runtime/startup-error.js';
import { checkCanListen } from '../server/address.js';
import { CONSOLE_PATH } from '../server/console-routes.js';
import { adminTokenFile, keptAdminToken, publishServerUrl } from '../server/data-folder.js';
import { startHttpServer } from '../server/http-server.js';
import { PLAYGROUND_PATH } from '../server/playground-routes.js';
import { readSettings, type Settings } from '../server/settings.js';
import { followStartUp, type StartUp } from './start-up.js';

interface Database {
  databaseUrl: string;
  /** Only an embedded database is watched: an external one may come back. */
  exited?: Promise<string>;
}

/** Runs the server until it is told to stop. */
export async function serve({ examples }: { examples: boolean }): Promise<void> {
  const settings = readSettings(process.env);
  // With memory to spare, V8 lets garbage grow to several times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=30');
  // Listened for from the start, so that Ctrl-C during start-up also leaves no PostgreSQL behind.
  const stopRequested = stopSignal();
  // Other commands end when the reader of their output leaves. A server outlives the reader of its log.
  process.stdout.removeAllListeners('error').on('error', () => undefined);
  const cleanup = new Cleanup();
  const startUp = followStartUp(stopRequested);
  try {
    await checkCanListen(settings);
    const database = await openDatabase(settings, cleanup, startUp);
    const adminToken = settings.adminToken ?? (await keptAdminToken(settings.dataDir));
    const { databaseUrl } = database;
    await migrate(databaseUrl, undefined, startUp);
    const schema = await findSchema(databaseUrl, startUp);
    if (schema.warning) console.error(schema.warning);
    startUp.onWait("the ledger's tables, which another session may have locked");
    const ledger = await openLedger({ ...settings.ledger, databaseUrl, signal: startUp.signal });
    cleanup.add(() => ledger.close());
    if (examples) await offerExamples(ledger, startUp);
    startUp.signal.throwIfAborted();
    startUp.end();

    limitDecimalDigits(settings.maxDecimalDigits);
    const { host, port, limits, oidc } = settings;
    // On a terminal, a line for each request would scroll the banner away.
    const logLevel = settings.logLevel ?? (process.stdout.isTTY ? 'warn' : 'info');
    const server = await startHttpServer({ host, port, ledger, adminToken, limits, oidc, logLevel });
    cleanup.add(() => server.stop());
    await publishServerUrl(settings.dataDir, server.url).then(
      (withdraw) => cleanup.add(withdraw),
      // With an external database and a given token, a read-only file system is no reason not to serve.
      (error: unknown) => console.error(`The server's address was not recorded: ${errorSummary(error)}`),
    );
    // A token that the operator chose stays out of the output, which is often a log.
    const shownToken = examples || settings.adminToken === undefined ? adminToken : undefined;
    console.log(banner(settings, schema.name, server.url, shownToken));

    const failure = await Promise.race([stopRequested, ...(database.exited ? [database.exited] : [])]);
    if (failure !== undefined) throw new StartupError(`The embedded PostgreSQL stopped: ${failure}`);
  } catch (error) {
    // A start that was told to stop has not failed.
    if (!startUp.signal.aborted) throw error;
  } finally {
    startUp.end();
    await cleanup.run();
  }
}

async function openDatabase(
  { databaseUrl, dataDir, postgresBin }: Settings,
  cleanup: Cleanup,
  startUp: StartUp,
): Promise<Database> {
  if (databaseUrl !== undefined) return { databaseUrl };
  startUp.onWait('the embedded PostgreSQL to start');
  const embedded = await startEmbeddedPostgres({ dataDir, postgresBin, signal: startUp.signal });
  cleanup.add(() => embedded.stop());
  return embedded;
}

async function offerExamples(ledger: Ledger, startUp: StartUp): Promise<void> {
  startUp.onWait('the examples to be loaded, by this server or another');
  const { loadExamples } = await import('./examples/load.js');
  const outcome = await loadExamples(ledger);
  if (outcome === 'LOADED') console.log('Loaded the examples.');
  if (outcome === 'LEDGER_IN_USE') console.log('The ledger holds other data, so the examples were not loaded.');
}

/** A second signal does not force an exit: under npm, one Ctrl-C arrives twice. */
function stopSignal(): Promise<undefined> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve(undefined));
  });
}

function banner(settings: Settings, schema: string, url: string, shownToken: string | undefined): string {
  // Browsers never send a fragment, so the token reaches no log.
  const signIn = shownToken ? `#token=${encodeURIComponent(shownToken)}` : '';
  return [
    'Exdate is ready. Ctrl-C stops it.',
    `  Console      ${url}${CONSOLE_PATH}${signIn}`,
    `  Playground   ${url}${PLAYGROUND_PATH}${signIn}`,
    `  API          ${url}/graphql`,
    `  Admin token  in ${settings.adminToken ? 'EXDATE_ADMIN_TOKEN' : adminTokenFile(settings.dataDir)}`,
    `  Database     ${settings.databaseUrl ? `at DATABASE_URL${schema === 'public' ? '' : `, in the schema ${schema}`}` : `embedded, in ${settings.dataDir}`}`,
  ].join('\n');
}
