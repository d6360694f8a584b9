import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { localUrl } from '../../src/server/address.js';
import { readSettings } from '../../src/server/settings.js';

test('defaults to loopback and the embedded database, also when variables are empty', () => {
  const defaults = { port: 4000, host: '127.0.0.1', dataDir: resolve('.exdate') };
  expect(readSettings({})).toEqual(defaults);
  expect(readSettings({ PORT: '', HOST: '', DATABASE_URL: '', EXDATE_ADMIN_TOKEN: '' })).toEqual(defaults);
});

test.each([
  [{ PORT: '65536' }, 'PORT must be a whole number from 0 to 65535.'],
  [{ PORT: '1e3' }, 'PORT must be a whole number from 0 to 65535.'],
  [{ HOST: 'http://localhost' }, 'HOST must be a host name or an IP address.'],
  [{ DATABASE_URL: 'mysql://a:b@c' }, 'DATABASE_URL must look like postgresql://user:password@host:5432/database.'],
  [{ EXDATE_ADMIN_TOKEN: 'two words' }, 'EXDATE_ADMIN_TOKEN must be printable ASCII without spaces.'],
])('refuses %o', (environment, message) => {
  expect(() => readSettings(environment)).toThrow(expect.objectContaining({ message }));
});

test.each([
  ['localhost', 'http://localhost:80'],
  ['0.0.0.0', 'http://127.0.0.1:80'],
  ['::', 'http://[::1]:80'],
])('a server on %s is reached at %s', (host, url) => {
  expect(localUrl({ host, port: 80 })).toBe(url);
});
