import { chmod, mkdir, readdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import { readIfPresent } from '../runtime/private-files.js';
import { StartupError } from '../runtime/startup-error.js';
import { EMBEDDED_MAJOR_VERSION, type Programs } from './embedded-programs.js';

/** The name of both the database and its user. */
export const EMBEDDED_NAME = 'exdate';

/** Creates PostgreSQL's files in a folder unless they are there, and refuses those of another major version. */
export async function ensureCluster(programs: Programs, cluster: string, password: string): Promise<void> {
  const version = await readIfPresent(join(cluster, 'PG_VERSION'));
  if (version === undefined) return createCluster(programs, cluster, password);
  if (version !== EMBEDDED_MAJOR_VERSION) {
    throw new StartupError(
      `${cluster} holds data of PostgreSQL ${version}, but the embedded server is PostgreSQL ${EMBEDDED_MAJOR_VERSION}. ` +
        'Serve it with its own version and set DATABASE_URL, or set EXDATE_DATA_DIR to another folder.',
    );
  }
  await adoptCopy(programs, cluster);
}

/** A restored copy may have lost its owner or its mode, and PostgreSQL starts only with both. */
async function adoptCopy(programs: Programs, cluster: string): Promise<void> {
  const { uid, mode } = await stat(cluster);
  if (mode & 0o027) await chmod(cluster, 0o700);
  if (uid !== 0 || process.getuid?.() !== 0) return;
  // The folder comes last, so that a start that is interrupted here is taken up again.
  for (const name of await readdir(cluster, { recursive: true })) await programs.handOver(join(cluster, name));
  await programs.handOver(await realpath(cluster));
}

async function createCluster(programs: Programs, cluster: string, password: string): Promise<void> {
  // Built aside and renamed, so that an interrupted first start leaves nothing half made.
  const draft = `${cluster}.new`;
  await rm(draft, { recursive: true, force: true });
  await mkdir(draft, { mode: 0o700 });
  await programs.handOver(draft);
  await programs.run('initdb', draft, [
    `--username=${EMBEDDED_NAME}`,
    '--encoding=UTF8',
    '--locale=C',
    '--auth=reject',
  ]);
  await writeFile(join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n');
  // Through standard input, so that the password appears in no process list.
  await programs.run(
    'postgres',
    draft,
    ['--single', '-c', 'exit_on_error=on', '-c', 'log_min_error_statement=panic', 'postgres'],
    `ALTER ROLE ${EMBEDDED_NAME} PASSWORD ${pg.escapeLiteral(password)}\nCREATE DATABASE ${EMBEDDED_NAME}\n`,
  );
  await rename(draft, cluster);
}
