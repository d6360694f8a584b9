import { expect, test } from 'vitest';
import { DIVIDEND, EX, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const statements: string[] = [];
const desk = await sharedDesk({ onStatement: (text) => statements.push(text) });
const ACCOUNTS = Array.from({ length: 40 }, (_, i) => `D${i}`);
await desk.must('memberCreate', { input: { code: 'D', name: 'Firm D', accounts: ACCOUNTS } });

/** How many statements the work sends. Whether a table has just doubled is no part of it. */
async function count(work: () => Promise<unknown>) {
  statements.length = 0;
  await work();
  return statements.filter((text) => !text.startsWith('ANALYZE')).length;
}

async function company(code: string, series: number, accounts: number) {
  const strikes = Array.from({ length: series }, (_, i) => String(10 + i));
  const listed = await listCompany(desk, code, { strikes });
  const prices = strikes.map((strike) => ({ series: listed.call(strike), date: '2024-03-04', price: '2' }));
  await desk.must('settlementPricesRecord', { input: prices });
  const trades = strikes.flatMap((strike) =>
    ACCOUNTS.slice(0, accounts).map((buyer) => ({ series: listed.call(strike), buyer })),
  );
  return { ...listed, posting: await count(() => listed.post(...trades)) };
}

test.each([
  ['SP', () => split('1', '2')],
  ['DV', () => DIVIDEND],
  ['OC', (code) => ({ ...DIVIDEND, contracts: [{ code, adjustedCode: `${code}O` }] })],
])('%s: posting and applying take as many statements for 2,000 trades as for 21', async (stem, notice) => {
  const sent = [];
  for (const [code, series, accounts] of [
    [`${stem}1`, 1, 21],
    [`${stem}2`, 50, 40],
  ] as const) {
    const listed = await company(code, series, accounts);
    const id = await desk.announce(listed.notice(notice(code)));
    sent.push([listed.posting, await count(() => desk.must('corporateActionApply', { id }))]);
  }
  expect(sent[1]).toEqual(sent[0]);
});

test('a bulk write leaves statistics on what it has grown', async () => {
  await company('STAT', 50, 40);
  const [{ reltuples }] = await desk.server.sql(`SELECT reltuples FROM pg_class WHERE relname = 'position'`);
  expect(reltuples).toBeGreaterThanOrEqual(2000);
});

test("a member's page takes three statements once its series are known, trading or not, and follows an action", async () => {
  const { post, notice } = await listCompany(desk, 'PAGE');
  await post({ buyer: 'C1' });
  const member = await desk.as('MEMBER', 'C');
  const page = () => member.positions(EX);
  await page();
  await post({ buyer: 'C1' });
  // The key, the latest commit and the page.
  expect(await count(page)).toBe(3);
  const id = await desk.apply(notice(split('1', '2')));
  expect(await page()).toEqual(['C1 PAGE 5 x100 40/0']);
  await desk.must('corporateActionReverse', { id, reason: 'Withdrawn' });
  expect(await page()).toEqual(['C1 PAGE 10 x100 20/0']);
});

test('a single trade takes at most eight statements', async () => {
  const { post } = await listCompany(desk, 'ONE');
  expect(await count(() => post({}))).toBeLessThanOrEqual(8);
});
