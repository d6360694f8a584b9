import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { openBrowserPage } from '../support/browser.js';
import { DIVIDEND, EX, EXPIRY, listBusyCompany, listCompany, split } from '../support/company.js';
import { commandLine } from './support.js';

const { desk, folder, run, succeed } = await commandLine();
const NOTICE = '</style><script>"&';
const company = await listBusyCompany(desk, 'RP');
await company.list(company.call('12'), company.call('12', { expiry: '2024-09-20' }));
const publishedTable = [
  { code: 'RPC', strike: '10', adjustedStrike: '9.5' },
  { code: 'RPC', strike: '12', expiryMonth: '2024-06', adjustedStrike: '11.41' },
];
const id = await desk.announce({ ...company.details, noticeRef: NOTICE, publishedTable });

test('the page shows the plan in a browser, marks differences in text, and loads nothing', async (context) => {
  await succeed(`action report ${id}`);
  const page = await openBrowserPage(context);
  const requests: string[] = [];
  page.on('request', (request) => requests.push(request.url()));
  const address = pathToFileURL(join(folder, `action-${id}.html`)).href;
  await page.goto(address);
  const rows = async (selector: string) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());

  expect(requests).toEqual([address]);
  expect(await page.locator('script').count()).toBe(0);
  expect(await page.locator('header').innerText()).toContain(NOTICE);
  expect(await rows('.stamp')).toEqual(['PREVIEW Not yet applied']);
  // R = 0.95: strikes of 9.50 and 11.40, a reference price of 9.69, and 0.25 x 2 for each of ten calls.
  expect(await rows('.formula')).toEqual(['R = (P - O - D) / (P - O) R = (10 - 0 - 0.5) / (10 - 0) R = 0.95']);
  expect(await rows('.grid tbody tr')).toEqual(['10.00 9.50', '12.00 11.40 ≠ published 11.41 † 11.40']);
  expect(await rows('tr')).toEqual(
    expect.arrayContaining([
      'RP6 2024-06-21 Adjusted in place 100 105 10.20 9.69 EUR',
      'A Firm A 2 13 0 13 0 10 0 5.00 EUR',
      'B Firm B 2 0 13 0 13 0 10 −5.00 EUR',
      'Total 4 13 13 13 13 10 10 0.00 EUR',
    ]),
  );
  expect(await page.locator('svg').evaluateAll((all) => all.map((svg) => svg.getAttribute('aria-label')))).toEqual([
    'RPC becomes RPC with lot 100 and RPO with lot 5',
    'RP6 becomes RP6 with lot 105 and RP7 with lot 100',
  ]);
});

test("a member's copy has its own positions and nothing of another firm or the staff", async () => {
  await desk.must('corporateActionApply', { id, onDifference: 'USE_PUBLISHED' });
  const member = { EXDATE_TOKEN: (await desk.as('MEMBER', 'A')).token };
  const own = await succeed(`action report ${id} --out -`, member);
  const sent = await succeed(`action report ${id} --out - --member A`);
  for (const page of [own, sent]) {
    expect(page).toContain('<td>A1</td>');
    expect(page).toContain('11.41<small>≠ computed 11.40');
    expect(page).not.toMatch(/Firm B|B1|admin|Plan hash/);
  }
  expect((await run(`action report ${id} --member B`, member)).code).toBe(3);
  expect((await run(`action report ${id} --member Z`)).code).toBe(1);
});

test("a member's copy made by staff does not show that other firms' trades stand in the way", async () => {
  const other = await listCompany(desk, 'OBS');
  await other.post({}, { tradeDate: EX, buyer: 'B1', seller: 'C1' });
  const blocked = await desk.announce(other.notice(split('1', '2')));
  expect(await succeed(`action report ${blocked} --out -`)).toContain('cannot be applied yet');
  expect(await succeed(`action report ${blocked} --out - --member A`)).not.toContain('cannot be applied yet');
});

test("a member's copy made by staff does not say which series other firms hold, or where", async () => {
  const other = await listCompany(desk, 'HLD', { strikes: ['10', '12'] });
  const atEurex = { venue: 'EUREX', code: 'HLDF', expiry: EXPIRY };
  await desk.must('contractCreate', { input: other.contract({ venue: 'EUREX', code: 'HLDF', kind: 'FUTURE' }) });
  await other.list(atEurex);
  const future = await other.listFuture('HL6');
  const theirs = { buyer: 'B1', seller: 'C1' };
  await other.post(
    {},
    { ...theirs, series: other.call('12') },
    { ...theirs, series: future, price: '10' },
    { ...theirs, series: atEurex, price: '10' },
  );
  const unpriced = await desk.announce(other.notice({ ...DIVIDEND, lastCumDate: '2024-03-02' }));
  const warningsIn = (page: string) => [...page.matchAll(/<li>(.*?)<\/li>/g)].map(([, item]) => item).join('\n');

  const whole = warningsIn(await succeed(`action report ${unpriced} --out -`));
  const sent = warningsIn(await succeed(`action report ${unpriced} --out - --member A`));
  for (const held of ['HLD 2024-06-21 call 12', 'HL6 2024-06-21', 'is held at EUREX']) {
    expect(whole).toContain(held);
    expect(sent).not.toContain(held);
  }
  // A holds the call at 10 alone, which has no price either. The 2nd is a Saturday.
  expect(sent).toContain('1 open position waits for equalisation.');
  expect(sent).toContain('is not a business day');
});
