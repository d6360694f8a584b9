import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // graphql ships two builds and refuses to mix them. Node gives its dependants this one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    // As a server runs.
    env: { NODE_ENV: 'production' },
    globalSetup: ['test/support/global-setup.ts'],
    // Files share no database, and loading the server afresh for each would take longer than most of their tests.
    isolate: false,
    // Much of a test is spent waiting for PostgreSQL.
    maxWorkers: Math.min(availableParallelism() + 1, 6),
    // These only end a test that hangs: they leave room for real processes on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
