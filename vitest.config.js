import { defineConfig } from 'vitest/config';

export default defineConfig({
  // graphql ships two builds and refuses to mix them. Node gives its dependants this one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    // These only end a test that hangs: they leave room for real processes on a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
