import { once } from 'node:events';
import { readdir, readFile, stat } from 'node:fs/promises';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { holdFreePort } from '../../src/database/embedded-lock.js';
import { serveCli, spawnCli } from '../support/cli.js';
import { createTestDatabase } from '../support/database.js';
import { temporaryFolder } from '../support/folders.js';

const CREATE = 'mutation { instrumentCreate(input: { isin: "NL0000387058", name: "TomTom" }) { userErrors { code } } }';
const CREATED = { instrumentCreate: { userErrors: [] } };
const READ = '{ instrument(isin: "NL0000387058") { name } }';
const FOUND = { instrument: { name: 'TomTom' } };

async function postmasterPid(dataDir) {
  return Number.parseInt(await readFile(join(dataDir, 'postgres/postmaster.pid'), 'utf8'));
}

async function externalSettings() {
  const database = await createTestDatabase({ migrated: false });
  onTestFinished(async () => void (await database.drop()));
  return { DATABASE_URL: database.databaseUrl, EXDATE_DATA_DIR: await temporaryFolder() };
}

test('settings reach the ledger and the server, and each request is logged', async () => {
  const limits = { EXDATE_MAX_DECIMAL_DIGITS: '10', EXDATE_MAX_PAGE_SIZE: '2000', EXDATE_MAX_ALIASES: '0' };
  const server = await serveCli({ ...(await externalSettings()), ...limits });
  const refusal = async (query) => (await server.request(query)).errors![0].message;
  expect(await refusal('{ a: viewer { role } }')).toContain('alias limit of 0');
  expect(await refusal('{ members(first: 2001) { totalCount } }')).toContain('from 0 to 2000');
  expect(await refusal('{ series(filter: { strike: "12345678901" }) { totalCount } }')).toContain('limit of 10 digits');
  const { stdout } = await server.stop();
  expect(stdout).toMatch(/^Exdate is ready/);
  expect(stdout.match(/^\{.*"caller":"admin".*\}$/gm)).toHaveLength(3);
});

describe('on the embedded database', () => {
  test('stops everything on Ctrl-C, and has the same data and token next time', async () => {
    const cwd = await temporaryFolder();
    const dataDir = join(cwd, '.exdate');
    const first = await serveCli({}, [], { cwd });
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*$/);
    expect(await first.gql(CREATE)).toEqual(CREATED);
    for (const [name, content] of Object.entries({ 'server-url': first.url, 'admin-token': first.adminToken })) {
      expect(await readFile(join(dataDir, name), 'utf8')).toBe(`${content}\n`);
      expect((await stat(join(dataDir, name))).mode & 0o777).toBe(0o600);
    }
    const postgres = await postmasterPid(dataDir);

    expect(await first.stop('SIGINT')).toMatchObject({ code: 0, stderr: '' });
    expect(() => process.kill(postgres, 0)).toThrow('ESRCH');
    expect((await readdir(dataDir)).sort()).toEqual(['admin-token', 'database-password', 'postgres', 'postgres.log']);

    const second = await serveCli({}, [], { cwd });
    expect(await second.gql(READ, {}, first.adminToken)).toEqual(FOUND);
  });

  test('recovers after it was killed, and after PostgreSQL was', async () => {
    const settings = { EXDATE_DATA_DIR: await temporaryFolder() };
    const first = await serveCli(settings);
    expect(await first.gql(CREATE)).toEqual(CREATED);
    await first.stop('SIGKILL');

    const second = await serveCli(settings);
    expect(await second.gql(READ)).toEqual(FOUND);
    process.kill(await postmasterPid(settings.EXDATE_DATA_DIR), 'SIGKILL');
    expect(await second.exited).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^exdate: The embedded PostgreSQL stopped: .*\n$/),
    });

    const third = await serveCli(settings);
    expect(await third.gql(READ)).toEqual(FOUND);
  });

  test('refuses a folder in use, and leaves its owner running', async () => {
    const dataDir = await temporaryFolder();
    const owner = await serveCli({ EXDATE_DATA_DIR: dataDir });

    expect(await spawnCli(['serve'], { EXDATE_DATA_DIR: dataDir }).exited).toEqual({
      code: 1,
      stdout: '',
      stderr: `exdate: The data folder ${dataDir} is in use by process ${owner.child.pid}. Stop it, or set EXDATE_DATA_DIR to another folder.\n`,
    });
    expect(await owner.gql(CREATE)).toEqual(CREATED);
  });
});

describe('on an external database', () => {
  test('two servers share it, and a given token is neither printed nor stored', async () => {
    const settings = { ...(await externalSettings()), EXDATE_ADMIN_TOKEN: 'chosen-by-the-operator' };
    const [one, other] = await Promise.all([serveCli(settings), serveCli(settings)]);

    expect(await one.gql(CREATE)).toEqual(CREATED);
    expect(await other.gql(READ)).toEqual(FOUND);
    expect(one.output.stdout).not.toContain(settings.EXDATE_ADMIN_TOKEN);
    expect(await readdir(settings.EXDATE_DATA_DIR)).toEqual(['server-url']);
  });

  test('SIGTERM lets a running request finish', async () => {
    const server = await serveCli(await externalSettings());
    const running = httpRequest(`${server.url}/graphql`, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        authorization: `Bearer ${server.adminToken}`,
        expect: '100-continue',
      },
    });
    await once(running, 'continue');

    const exited = server.stop('SIGTERM');
    await vi.waitFor(() => expect(fetch(`${server.url}/healthz`)).rejects.toThrow(), { timeout: 60_000 });
    const [response] = await once(running.end(JSON.stringify({ query: CREATE })), 'response');
    expect(await json(response)).toEqual({ data: CREATED });
    expect(await exited).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('exits with one line, having written nothing,', () => {
  async function expectRefusal(settings, line) {
    const dataDir = await temporaryFolder();
    const result = await spawnCli(['serve'], { EXDATE_DATA_DIR: dataDir, ...settings }).exited;
    expect(result).toEqual({ code: 1, stdout: '', stderr: `exdate: ${line}\n` });
    expect(await readdir(dataDir)).toEqual([]);
  }

  test('on a taken port', async () => {
    const { server, port } = await holdFreePort();
    onTestFinished(() => void server.close());
    await expectRefusal(
      { PORT: String(port) },
      `Port ${port} on 127.0.0.1 is already in use. Stop what is using it, or set PORT to another.`,
    );
  });

  test('on an unreachable database, without its password', async () => {
    const { server, port } = await holdFreePort();
    server.close();
    await expectRefusal(
      { DATABASE_URL: `postgresql://exdate:secret@127.0.0.1:${port}/exdate`, EXDATE_ADMIN_TOKEN: 'token' },
      `Cannot connect to the database at 127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`,
    );
  });

  test('on a bad setting', async () => {
    await expectRefusal({ PORT: 'eighty' }, 'PORT must be a whole number from 0 to 65535.');
  });
});
