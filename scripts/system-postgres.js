// A throwaway cluster of the system's PostgreSQL, which, unlike the embedded one, comes with pg_dump and pg_restore.
import { execFile, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { chown, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';

const execute = promisify(execFile);
const DEBIAN = '/usr/lib/postgresql';
const PROGRAMS = ['initdb', 'postgres', 'pg_dump', 'pg_restore', 'psql'];
const OLDEST_MAJOR_VERSION = 15;
const NOBODY = 65534;

/** The folder of the programs, of the oldest version that Exdate supports, or undefined if there is none. */
export function findSystemPostgres() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).map(Number) : [];
  const supported = versions.filter((version) => version >= OLDEST_MAJOR_VERSION).sort((a, b) => a - b);
  const folders = [...supported.map((version) => `${DEBIAN}/${version}/bin`), ...process.env.PATH.split(delimiter)];
  return folders.find((folder) => PROGRAMS.every((program) => existsSync(join(folder, program))));
}

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function untilReady(server) {
  let log = '';
  return new Promise((resolve, reject) => {
    server.once('error', reject).once('close', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
    server.stderr.setEncoding('utf8').on('data', (text) => {
      if ((log += text).includes('ready to accept connections')) resolve();
    });
  });
}

/** Starts it on a free loopback port. `url` is its superuser's, and stopping removes its files. */
export async function startSystemPostgres(bin) {
  // PostgreSQL refuses root, and the environment's temporary folder may be private to root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;
  const folder = await mkdtemp('/tmp/exdate-postgres-');
  const options = { ...user, cwd: folder, env: { PATH: process.env.PATH, LC_ALL: 'C', PGDATA: join(folder, 'data') } };
  const password = randomBytes(16).toString('hex');
  let server, exited;
  const interrupt = () => server?.kill('SIGINT');
  async function stop() {
    process.off('exit', interrupt);
    interrupt();
    await exited;
    await rm(folder, { recursive: true, force: true });
  }

  try {
    if (user) await chown(folder, user.uid, user.gid);
    await writeFile(join(folder, 'password'), password);
    const access = ['--username=postgres', '--pwfile=password', '--auth=scram-sha-256'];
    await execute(join(bin, 'initdb'), [...access, '--encoding=UTF8', '--no-sync'], options);
    const port = await freePort();
    const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=off'];
    const args = [...settings, 'max_connections=400'].flatMap((setting) => ['-c', setting]);
    server = spawn(join(bin, 'postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    exited = new Promise((resolve) => server.once('close', resolve));
    process.once('exit', interrupt);
    await untilReady(server);
    return { url: `postgresql://postgres:${password}@127.0.0.1:${port}/postgres?sslmode=disable`, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}
