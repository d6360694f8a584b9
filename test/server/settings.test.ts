import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { localUrl } from '../../src/server/address.js';
import { SERVER_LIMITS } from '../../src/server/limits.js';
import { readSettings } from '../../src/server/settings.js';

test('defaults to loopback and the embedded database, also when variables are empty', () => {
  const defaults = { port: 4000, host: '127.0.0.1', dataDir: resolve('.exdate') };
  expect(readSettings({})).toMatchObject({
    ...defaults,
    databaseUrl: undefined,
    oidc: undefined,
    limits: SERVER_LIMITS,
  });
  expect(readSettings({ PORT: '', HOST: '', DATABASE_URL: '', EXDATE_ADMIN_TOKEN: '' })).toEqual(readSettings({}));
});

test.each([
  [{ PORT: '65536' }, 'PORT must be a whole number from 0 to 65535.'],
  [{ PORT: '1e3' }, 'PORT must be a whole number from 0 to 65535.'],
  [{ HOST: 'http://localhost' }, 'HOST must be a host name or an IP address.'],
  [{ DATABASE_URL: 'mysql://a:b@c' }, 'DATABASE_URL must look like postgresql://user:password@host:5432/database.'],
  [{ EXDATE_ADMIN_TOKEN: 'two words' }, 'EXDATE_ADMIN_TOKEN must be printable ASCII without spaces.'],
  [{ EXDATE_FOUR_EYES: 'ture' }, 'EXDATE_FOUR_EYES must be true, false or all.'],
  [{ EXDATE_MAX_DEPTH: '0' }, 'EXDATE_MAX_DEPTH must be a whole number from 1 to 100.'],
  [{ EXDATE_MAX_PAGE_SIZE: '999' }, 'EXDATE_MAX_PAGE_SIZE must be a whole number from 1000 to 1000000.'],
  [{ DATABASE_REPLICA_URL: 'postgres://a' }, 'DATABASE_REPLICA_URL needs DATABASE_URL, the primary that it follows.'],
  [
    { EXDATE_POSTGRES_BIN: 'bin', DATABASE_URL: 'postgres://a' },
    'EXDATE_POSTGRES_BIN is for the embedded server, which DATABASE_URL replaces. Unset one.',
  ],
  [{ EXDATE_OIDC_ISSUER: 'i' }, 'OIDC is only partly set up. Set EXDATE_OIDC_AUDIENCE and EXDATE_OIDC_JWKS_URL.'],
  [
    { EXDATE_OIDC_JWKS_URL: 'http://id.example/keys' },
    'EXDATE_OIDC_JWKS_URL must be an https URL, or an http one on loopback.',
  ],
])('refuses %o', (environment, message) => {
  expect(() => readSettings(environment)).toThrow(expect.objectContaining({ message }));
});

test('the operations page has every setting', () => {
  const page = readFileSync('docs/operations.md', 'utf8');
  const names = readFileSync('src/server/settings.ts', 'utf8').match(/(?<=^ {2})[A-Z_]+(?=:)/gm)!;
  expect(names).toContain('EXDATE_RATE_LIMIT');
  expect(names.filter((name) => !page.includes(`| \`${name}\``))).toEqual([]);
});

test.each([
  ['localhost', 'http://localhost:80'],
  ['0.0.0.0', 'http://127.0.0.1:80'],
  ['::', 'http://[::1]:80'],
])('a server on %s is reached at %s', (host, url) => {
  expect(localUrl({ host, port: 80 })).toBe(url);
});
