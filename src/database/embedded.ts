import { once } from 'node:events';
import { open, readFile } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { Cleanup } from '../runtime/cleanup.js';
import { createPrivateFolder, keptSecret, readIfPresent } from '../runtime/private-files.js';
import { errorCode, errorSummary, StartupError } from '../runtime/startup-error.js';
import { EMBEDDED_NAME, ensureCluster } from './embedded-cluster.js';
import { holdFreePort, isRunning, lockFolder } from './embedded-lock.js';
import { preparePrograms, type Programs } from './embedded-programs.js';

/** A container's limit, where there is one. */
const availableMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** fsync, synchronous_commit and full_page_writes keep their durable defaults. */
const SERVER_SETTINGS: Readonly<Record<string, string>> = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  timezone: 'UTC',
  // An action on a million positions touches about 500 MB. Memory is taken only as it is used.
  shared_buffers: `${Math.min(1024, Math.max(128, Math.floor(availableMemory() / 2 ** 20 / 8)))}MB`,
  work_mem: '32MB',
  // Adjusting a million positions should not force a checkpoint halfway.
  max_wal_size: '4GB',
  wal_buffers: '64MB',
  random_page_cost: '1.1',
  // Compiling takes longer than any of the ledger's statements gains from it.
  jit: 'off',
  log_checkpoints: 'off',
  log_min_error_statement: 'panic',
};

/** Long enough to replay, or to write out, a full max_wal_size. */
const WAIT_SECONDS = 600;
const STARTING_OR_STOPPING = '57P03';
const WRONG_PASSWORD = '28P01';

export interface EmbeddedPostgres {
  /** Holds the password: never print it. */
  readonly databaseUrl: string;
  /** Settles, with the last thing that PostgreSQL complained of, when it exits for any reason. */
  readonly exited: Promise<string>;
  stop(): Promise<void>;
}

export interface EmbeddedOptions {
  /** Created if missing. One process uses it at a time. */
  dataDir: string;
  /** The folder of an installed PostgreSQL's programs, to run in place of the package's. */
  postgresBin?: string;
  /** PostgreSQL settings that replace Exdate's. */
  settings?: Readonly<Record<string, string>>;
  /** Ends the wait for it to start. */
  signal?: AbortSignal;
}

/** Starts a private PostgreSQL on a free loopback port, creating its database on first use. */
export async function startEmbeddedPostgres(options: EmbeddedOptions): Promise<EmbeddedPostgres> {
  const dataDir = resolve(options.dataDir);
  const cluster = join(dataDir, 'postgres');
  const cleanup = new Cleanup();
  try {
    await createPrivateFolder(dataDir);
    cleanup.add(await lockFolder(dataDir));
    const programs = await preparePrograms(cluster, options.postgresBin);
    cleanup.add(() => programs.release());
    const password = await keptSecret(join(dataDir, 'database-password'));
    await ensureCluster(programs, cluster, password);
    await stopOrphan(programs, cluster, password);

    const port = await freePort();
    const settings = { ...SERVER_SETTINGS, ...options.settings, port: String(port) };
    const server = await launchServer(programs, cluster, settings, join(dataDir, 'postgres.log'));
    cleanup.add(server.stop);
    const databaseUrl = connectionUrl(port, password);
    await waitUntilReady(server, databaseUrl, options.signal);
    return { databaseUrl, exited: server.exited, stop: () => cleanup.run() };
  } catch (error) {
    await cleanup.run();
    if (error instanceof StartupError) throw error;
    throw new StartupError(`Cannot use the data folder ${dataDir}: ${errorSummary(error)}`, { cause: error });
  }
}

interface ServerProcess {
  exited: Promise<string>;
  hasExited: () => boolean;
  stop: () => Promise<void>;
}

async function launchServer(
  programs: Programs,
  cluster: string,
  settings: Record<string, string>,
  logFile: string,
): Promise<ServerProcess> {
  const args = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const log = await open(logFile, 'a', 0o600);
  const logStart = (await log.stat()).size;
  const child = programs.launch('postgres', cluster, args, log.fd);
  const exited = once(child, 'exit')
    .then(async () => {
      const logged = (await readFile(logFile)).subarray(logStart).toString();
      const complaint = logged.match(/(?<=(FATAL|PANIC): +)\S.*/g)?.at(-1);
      return complaint ? `${complaint} (see ${logFile})` : `see ${logFile}`;
    })
    .catch(errorSummary);
  await log.close();
  const hasExited = (): boolean => child.exitCode !== null || child.signalCode !== null;
  const stop = async (): Promise<void> => {
    // SIGINT is PostgreSQL's fast shutdown. Windows has no signals, so pg_ctl stands in.
    if (process.platform !== 'win32') child.kill('SIGINT');
    else if (!hasExited()) await stopCluster(programs, cluster);
    await exited;
  };
  return { exited, hasExited, stop };
}

async function waitUntilReady(server: ServerProcess, databaseUrl: string, signal?: AbortSignal): Promise<void> {
  const deadline = Date.now() + WAIT_SECONDS * 1000;
  while (Date.now() < deadline) {
    const answer = await trySignIn(databaseUrl);
    if (answer === 'SIGNED_IN') return;
    if (server.hasExited()) throw new StartupError(`The embedded PostgreSQL did not start: ${await server.exited}`);
    if (answer === WRONG_PASSWORD) throw new Error('its database-password file is not the one it was created with');
    await sleep(50, undefined, { signal });
  }
  throw new StartupError(`The embedded PostgreSQL was not ready after ${WAIT_SECONDS} seconds.`);
}

/** A server outlives a parent that was killed. The folder's lock is ours, so one that still runs has no owner. */
async function stopOrphan(programs: Programs, cluster: string, password: string): Promise<void> {
  const pidFile = join(cluster, 'postmaster.pid');
  const [pid, , , port] = (await readIfPresent(pidFile))?.split('\n') ?? [];
  if (!pid || !port || !isRunning(Number(pid))) return;
  // The id may have passed to an unrelated process, which must not be signalled.
  const answer = await trySignIn(connectionUrl(Number(port), password));
  if (answer === 'SIGNED_IN' || answer === STARTING_OR_STOPPING) await stopCluster(programs, cluster);
}

function stopCluster(programs: Programs, cluster: string): Promise<void> {
  return programs.run('pg_ctl', cluster, ['stop', '--mode=fast', `--timeout=${WAIT_SECONDS}`]);
}

/** Returns SIGNED_IN, or the code of the refusal. */
async function trySignIn(databaseUrl: string): Promise<string | undefined> {
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  try {
    await client.connect();
    return 'SIGNED_IN';
  } catch (error) {
    return errorCode(error);
  } finally {
    await client.end();
  }
}

function connectionUrl(port: number, password: string): string {
  const credentials = `${EMBEDDED_NAME}:${encodeURIComponent(password)}`;
  // sslmode is given so that a PGSSLMODE meant for another server does not apply.
  return `postgresql://${credentials}@127.0.0.1:${port}/${EMBEDDED_NAME}?sslmode=disable`;
}

async function freePort(): Promise<number> {
  const { server, port } = await holdFreePort();
  await once(server.close(), 'close');
  return port;
}
