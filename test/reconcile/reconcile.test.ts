import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { exportsOf } from '../exports/support.js';
import { spawnCli } from '../support/cli.js';
import { CUM, DIVIDEND, EX, listBusyCompany, listCompany, OSLO, split } from '../support/company.js';
import { openDesk } from '../support/desk.js';
import { temporaryFolder } from '../support/folders.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
const { token: firmA } = await desk.as('MEMBER', 'A');
const { url, adminToken } = desk.server;

async function post(body: string | Buffer, query: Record<string, string>, token = firmA): Promise<any> {
  const address = `${url}/reconcile?${new URLSearchParams(query)}`;
  return (await fetch(address, { method: 'POST', body, headers: { authorization: `Bearer ${token}` } })).json();
}

/** Rows are "CODE STRIKE LONG", of A1's June calls, then any extra columns. */
const fileOf = (rows: string[], extra = '') =>
  [
    `account,expiry,right,short,code,strike,long${extra}`,
    ...rows.map((row) => `A1,202406,C,0,${row.replaceAll(' ', ',')}`),
  ].join('\n');

/** Each break as its row, kind, strike in the ledger and reasons, with "?" if any of it is unexplained. */
async function breaksOf({ isin }: { isin: string }, rows: string[], { asOf = EX, extra = '' } = {}) {
  const report = await post(fileOf(rows, extra), { asOf, isin });
  if (report.errors) throw new Error(JSON.stringify(report.errors));
  return report.breaks.map(({ rows, kind, series, reasons, explained }) =>
    [...rows, kind, series.split(' ')[3], ...reasons.map((reason) => reason.kind), ...(explained ? [] : '?')].join(' '),
  );
}

/** Two for one at Oslo: A1's 5 at 40 become 10 at 20, and its 10 at 20 become 20 at 10. */
async function splitCompany(code: string) {
  const company = await listCompany(desk, code, { venue: OSLO, strikes: ['40', '20'] });
  await company.post({ series: company.call('40'), quantity: 5 }, { series: company.call('20'), quantity: 10 });
  return { ...company, id: await desk.announce(company.notice(split('1', '2'))) };
}
const halved = await splitCompany('SPL');
await desk.must('corporateActionApply', { id: halved.id });

// A1's 10 calls at 10 become 10 at 9.5 in BUC, lot 100, and 10 in BUO, lot 5.
const busy = await listBusyCompany(desk, 'BU');
await desk.apply(busy.details);

test.each(['csv', 'xlsx'])('an export as %s reconciles with no break and no warning', async (format) => {
  const exported = await exportsOf(desk.server).get('positions', { format, asOf: EX, isin: busy.isin });
  const report = await post(Buffer.from(await exported.arrayBuffer()), { asOf: EX, isin: busy.isin }, adminToken);
  expect(report).toEqual({ asOf: EX, members: ['A', 'B'], rows: 6, matched: 6, breaks: [], warnings: [] });
});

test("a stale row is not taken for the series that now has its strike, even with that one's quantity", async () => {
  expect(await breaksOf(halved, ['SPL 20 10', 'SPL 10 20'])).toEqual([]);
  expect(await breaksOf(halved, ['SPL 20 10', 'SPL 40 5'])).toEqual([
    '2 QUANTITY_DIFFERS 10 OLD_STRIKE OLD_QUANTITY',
    '3 QUANTITY_DIFFERS 20 OLD_STRIKE OLD_QUANTITY',
  ]);
  expect(await breaksOf(halved, ['SPL 20 10'])).toEqual(['MISSING_FROM_FILE 10 ?']);
  expect(await breaksOf(halved, ['SPL 20 10', 'SPL 10 20', 'SPL 40 5'])).toEqual([
    '4 MISSING_FROM_LEDGER 40 OLD_STRIKE OLD_QUANTITY ?',
  ]);
});

test('only the difference that an action makes is put down to it', async () => {
  expect(await breaksOf(halved, ['SPL 20 5', 'SPL 10 19', 'SPL 7 1', 'SPL 8 0'])).toEqual([
    '2 QUANTITY_DIFFERS 20 OLD_QUANTITY',
    '3 QUANTITY_DIFFERS 10 ?',
    '4 MISSING_FROM_LEDGER 7 ?',
  ]);
  expect(await breaksOf(halved, ['SPL 40 7', 'SPL 10 20'])).toEqual(['2 QUANTITY_DIFFERS 20 OLD_STRIKE ?']);
});

test('trades since an action, and a second action, do not hide an unmultiplied quantity', async () => {
  const company = await listCompany(desk, 'TWO', { venue: OSLO, strikes: ['60'] });
  await company.post({ series: company.call('60') });
  await desk.apply(company.notice(split('1', '2')));
  await company.post({ series: company.call('30'), tradeDate: EX, quantity: 1 });
  expect(await breaksOf(company, ['TWO 30 11'])).toEqual(['2 QUANTITY_DIFFERS 30 OLD_QUANTITY']);
  await desk.apply(company.notice({ ...split('1', '3'), noticeRef: 'N-LATER', effectiveDate: '2024-03-07' }));
  const notices = async (row: string) =>
    (await post(fileOf([row]), { asOf: '2024-03-07', isin: company.isin })).breaks[0].reasons.map(
      (one) => one.noticeRef,
    );
  expect(await notices('TWO 30 21')).toEqual(['N-LATER', 'N-LATER']);
  expect(await notices('TWO 60 11')).toEqual(['N-TWO', 'N-TWO']);
});

test('a file from before a division has the old strike, ISIN and lot, and lacks the O-class', async () => {
  const file = `code,expiry,right,strike,isin,lot,net\nBUC,2024-06-21,C,10,${busy.isin},100,10\nBU6,2024-06-21,,,${busy.newIsin},100,3`;
  const { breaks } = await post(file, { asOf: EX, isin: busy.isin });
  expect(breaks.map(({ kind, explained, message }) => [kind, explained, message])).toEqual([
    [
      'TERMS_DIFFER',
      true,
      'Your file still has the strike from before notice N-BUC: 10, not 9.5. ' +
        `Your file still has the ISIN from before notice N-BUC: ${busy.isin}, not ${busy.newIsin}.`,
    ],
    ['TERMS_DIFFER', true, 'Your file still has the lot size from before notice N-BUC: 100, not 105.'],
    [
      'MISSING_FROM_FILE',
      true,
      'Your file lacks the O-class position that notice N-BUC divided off BUC: BUO, with a lot of 5.',
    ],
  ]);
});

test('a move to an O-class explains an old code', async () => {
  const company = await listCompany(desk, 'MOV');
  await company.post({});
  // Four for five: a lot of 80 and a strike of 12.5.
  const contracts = [{ code: 'MOV', adjustedCode: 'MOO' }];
  await desk.apply(company.notice({ ...split('5', '4', 'REVERSE_SPLIT'), contracts }));
  expect(await breaksOf(company, ['MOV 10 10'])).toEqual(['2 TERMS_DIFFER 12.5 OLD_CODE OLD_STRIKE']);
  expect(await breaksOf(company, ['moo 12.5 10 81'], { extra: ',lot_size' })).toEqual(['2 TERMS_DIFFER 12.5 ?']);
});

test('a file adjusted too early says so, whether or not the action is applied, and so does one left adjusted', async () => {
  const company = await splitCompany('EAR');
  const read = (asOf: string) => breaksOf(company, ['EAR 20 10', 'EAR 10 20'], { asOf });
  const both = (kind: string) => [`2 QUANTITY_DIFFERS 40 ${kind} ${kind}`, `3 QUANTITY_DIFFERS 20 ${kind} ${kind}`];
  expect(await read(CUM)).toEqual(both('ADJUSTED_EARLY'));
  await desk.must('corporateActionApply', { id: company.id });
  expect(await read(CUM)).toEqual(both('ADJUSTED_EARLY'));
  await desk.must('corporateActionReverse', { id: company.id, reason: 'Withdrawn' });
  expect(await read(EX)).toEqual(both('WITHDRAWN_ADJUSTMENT'));
  expect(await breaksOf(busy, ['BUC 9.5 10', 'BUO 9.5 10'], { asOf: CUM })).toEqual([
    '2 TERMS_DIFFER 10 ADJUSTED_EARLY',
    '3 MISSING_FROM_LEDGER 9.5 ADJUSTED_EARLY',
    'MISSING_FROM_FILE  ?',
  ]);
});

test('a position that was closed out is explained, if it is what was held', async () => {
  const company = await listCompany(desk, 'OUT');
  await company.post({});
  await desk.apply(company.notice({ type: 'DELISTING', seriesOverrides: [{ code: 'OUT', fairValue: '1' }] }));
  expect(await breaksOf(company, ['OUT 10 10'])).toEqual(['2 MISSING_FROM_LEDGER 10 CLOSED_OUT']);
  expect(await breaksOf(company, ['OUT 10 999'])).toEqual(['2 MISSING_FROM_LEDGER 10 CLOSED_OUT ?']);
  const explained = async (file: string, query = {}, token = firmA) =>
    (await post(file, { asOf: EX, isin: company.isin, ...query }, token)).breaks.map((one) => one.explained);
  const heading = 'code,expiry,right,strike,net';
  expect(await explained(`account,${heading}\nA2,OUT,202406,C,10,10`)).toEqual([false]);
  // B1 was short 10, which must not be set against A's 10.
  expect(await explained(`${heading}\nOUT,202406,C,10,10`, { member: 'A' }, adminToken)).toEqual([true]);
  expect(await explained(`${heading}\nOUT,202406,C,10,10\nOUT,2024-06-21,C,10,10`)).toEqual([true, false]);
});

test('two versions at one strike are ambiguous until the file tells them apart', async () => {
  const company = await listCompany(desk, 'VER', { venue: 'EUREX' });
  await company.post({});
  await desk.apply(company.notice(DIVIDEND));
  const standard = company.call('9.5', { version: 0 });
  await company.list({ ...standard, listedOn: EX });
  await company.post({ series: standard, tradeDate: EX, quantity: 4 });
  expect(await breaksOf(company, ['VER 9.5 14'])).toEqual(['2 AMBIGUOUS 9.5 ?']);
  expect(await breaksOf(company, ['VER 9.5 10 1', 'VER 9.5 4 0'], { extra: ',version' })).toEqual([]);
});

test("a net file without accounts is compared with the member's totals", async () => {
  const company = await listCompany(desk, 'NET', { strikes: ['10', '12'] });
  await company.post({}, { buyer: 'B1', seller: 'A2', quantity: 14 }, { series: company.call('12'), seller: 'A2' });
  const query = { asOf: EX, isin: company.isin };
  const heading = 'Symbol;Expiry;C/P;Strike;Side;Qty\n';
  const file = `${heading}NET;202406;C;10,00;L;10\nNET;202406;C;10,00;S;14`;
  expect(await post(file, query)).toMatchObject({ matched: 1, breaks: [] });
  expect((await post(file, query, adminToken)).errors[0].message).toContain('Name the member');
  expect((await post(`${heading}NET;202406;C;10;L;4`, query)).breaks).toMatchObject([
    { kind: 'QUANTITY_DIFFERS', file: { net: 4 }, ledger: { net: -4 } },
  ]);
});

test("another member's rows are not added to this one's", async () => {
  const file = 'member,code,expiry,right,strike,net\nA,SPL,202406,C,20,3\nB,SPL,202406,C,20,7';
  for (const answer of [await post(file, { asOf: EX }), await post(file, { asOf: EX, member: 'A' }, adminToken)]) {
    expect(answer.errors).toMatchObject([{ extensions: { row: 3, column: 'member', value: 'B' } }]);
  }
});

test('a filter is refused before the file has arrived', async () => {
  const headers = { authorization: `Bearer ${firmA}` };
  const unfinished = request(`${url}/reconcile?asOf=${EX}&member=Z`, { method: 'POST', headers });
  onTestFinished(() => void unfinished.on('error', () => {}).destroy());
  unfinished.write('code,expiry,net\n');
  const [response] = await once(unfinished, 'response', { signal: AbortSignal.timeout(10_000) });
  expect(response.resume().statusCode).toBe(404);
});

test('a file may have as many rows as the limit, and no more', async () => {
  const { server } = await openDesk({ http: { limits: { maxReconcileRows: 2 } } });
  const send = (rows: number) =>
    fetch(`${server.url}/reconcile?asOf=${EX}&member=A`, {
      method: 'POST',
      body: fileOf(Array(rows).fill('X 10 1')),
      headers: { authorization: `Bearer ${server.adminToken}` },
    });
  const [within, over] = [await send(2), await send(3)];
  expect([within.status, over.status]).toEqual([200, 413]);
  expect(await over.json()).toEqual({
    errors: [
      {
        message: 'The file is larger than the limit of 2 rows (EXDATE_MAX_RECONCILE_ROWS).',
        extensions: { code: 'LIMIT_EXCEEDED' },
      },
    ],
  });
});

test('a member learns nothing of another firm', async () => {
  const query = { asOf: EX, isin: halved.isin };
  const probe = async (code: string) =>
    JSON.stringify([
      await post(`account,code,expiry,right,strike,net\n${code}1,SPL,202406,C,20,-10`, query),
      await post(fileOf([]), { ...query, member: code }),
      await post(fileOf([]), { ...query, account: `${code}1` }),
    ]);
  expect(await probe('B')).toBe((await probe('Z')).replaceAll('\\"Z', '\\"B').replaceAll('"Z1"', '"B1"'));
});

test.each([
  ['account,code,expiry,long\nA1,X,202406,1', /needs the columns long and short/],
  ['account,code,net\nA1,X,1', /needs the columns code and expiry/],
  ['code,expiry,long,short\nX,202406,0,-1', /^Row 2, column short/],
  ['code,expiry,long,short,net\nX,202406,3,1,4', /^Row 2, column net.*Long less short is 2/],
  ['code,expiry,strike,net\nX,202406,10,1', /^Row 2, column right/],
])('%j is refused', async (file, message) => {
  expect((await post(file, { asOf: EX })).errors[0].message).toMatch(message);
});

test('the command lists the breaks, and exits with 1 only if there are any', async () => {
  const path = join(await temporaryFolder(), 'book.csv');
  const run = async (rows: string[], ...flags: string[]) => {
    await writeFile(path, fileOf(rows));
    const args = ['reconcile', path, '--as-of', EX, '--isin', halved.isin, ...flags];
    return spawnCli(args, { EXDATE_URL: url, EXDATE_TOKEN: firmA }).exited;
  };
  const stale = await run(['SPL 40 10', 'SPL 10 20']);
  expect(stale.code).toBe(1);
  expect(stale.stdout).toContain('Your file still has the strike from before notice N-SPL: 40, not 20.');
  expect(stale.stdout).toContain(`A on ${EX}: 1 position agrees, 1 break, 1 explained`);
  const clean = await run(['SPL 20 10', 'SPL 10 20'], '--json');
  expect([clean.code, JSON.parse(clean.stdout).matched]).toEqual([0, 2]);
});
