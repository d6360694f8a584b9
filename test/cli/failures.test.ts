import { expect, test } from 'vitest';
import { throwIfAny } from '../../src/cli/client/cli-error.js';
import { spawnCli } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';

test.each([
  ['verify', 4, 'UNAVAILABLE'],
  ['action announce none.json', 2, 'BAD_USER_INPUT'],
])('%s, with no server and no file, exits with %i and the code %s', async (args, status, expected) => {
  const { code, stdout } = await spawnCli([...args.split(' '), '--json'], {}, { cwd: await temporaryFolder() }).exited;
  expect([code, JSON.parse(stdout).errors[0].code]).toEqual([status, expected]);
});

test('a request over the rate limit has the status of a failure that is safe to repeat', () => {
  expect(() => throwIfAny([{ code: 'RATE_LIMITED', message: '' }])).toThrow(expect.objectContaining({ exitCode: 4 }));
});
