import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { signedInPlaygroundUrl } from '../../src/server/playground-routes.js';
import { openBrowserPage } from '../support/browser.js';
import { temporaryFolder } from '../support/folders.js';
import { startTestServer } from '../support/server.js';

async function serveWithTabs(playgroundTabsFolder) {
  const server = await startTestServer({ playgroundTabsFolder });
  onTestFinished(() => server.stop());
  return server;
}

test('has no tabs when their folder is missing', async () => {
  const server = await serveWithTabs(join(await temporaryFolder(), 'missing'));
  expect(await (await fetch(`${server.url}/playground/tabs.json`)).json()).toEqual([]);
});

test('opens signed in on its tabs, runs one, and asks nothing of another origin', async (context) => {
  const folder = await temporaryFolder();
  await writeFile(join(folder, '2-share.graphql'), 'query Share { instrument(isin: "NL0000387058") { name } }');
  await writeFile(join(folder, '1-mistake.graphql'), 'query Mistake { noSuchField }');
  await writeFile(join(folder, 'notes.txt'), 'Not a tab.');
  const server = await serveWithTabs(folder);
  await server.gql('mutation { instrumentCreate(input: { isin: "NL0000387058", name: "TomTom" }) { __typename } }');

  const page = await openBrowserPage(context);
  const origins = new Set();
  const problems: string[] = [];
  page.context().on('request', (request) => origins.add(new URL(request.url()).origin));
  page.on('pageerror', (error) => problems.push(error.message));
  // A request that the content security policy blocks shows only here.
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));

  await page.goto(signedInPlaygroundUrl(server.url, server.adminToken));
  // The underline needs both the schema and the editor's worker.
  await page.locator('.squiggly-error').first().waitFor();
  expect(page.url()).toBe(`${server.url}/playground`);
  expect(await page.locator('.graphiql-tab-button').allInnerTexts()).toEqual(['Mistake', 'Share']);

  await page.reload();
  await page.locator('.squiggly-error').first().waitFor();
  await page.locator('.graphiql-tab-button', { hasText: 'Share' }).click();
  await page.getByRole('button', { name: /^Run/ }).first().click();
  await page.locator('.result-window').getByText('"TomTom"').waitFor();

  expect([...origins]).toEqual([server.url]);
  expect(problems).toEqual([]);
});
