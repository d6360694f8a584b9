import { Readable } from 'node:stream';
import Fastify from 'fastify';
import { expect, onTestFinished, test } from 'vitest';
import { importFile } from '../../src/import-export/imports/import-file.js';
import { authenticate } from '../../src/server/authenticate.js';
import { addImportRoutes } from '../../src/server/import-routes.js';
import { SERVER_LIMITS } from '../../src/server/limits.js';
import { guardRoutes } from '../../src/server/route-access.js';
import { DIVIDEND, EX, listBusyCompany, listCompany, TRADED } from '../support/company.js';
import { isinOf } from '../support/desk.js';
import { sharedDesk } from '../support/shared-desk.js';
import { csv, importer, TRADE_HEADER } from './support.js';

const desk = await sharedDesk();
const { server } = desk;
const { post, send } = importer(server);
const identify = (header) => authenticate(server.ledger, server.adminToken, header);
const admin = (await identify(`Bearer ${server.adminToken}`))!;

const trade = (code, reference, rest = 'A1,B1,10,0.5') =>
  `${reference},${TRADED},Amsterdam,${code},202406,C,10,${rest}`;
const held = async (code) => (await desk.positions(TRADED)).filter((line) => line.includes(` ${code} `));
const inPairs = (kind, file) => importFile(server.ledger, admin, () => [Buffer.from(file)], { kind, batchRows: 2 });

test('a book is built from files, and each books once', async () => {
  const isin = isinOf(1);
  const files: [string, number, string][] = [
    ['instruments', 1, csv('ISIN;Name', `${isin};Illustrative N.V.`)],
    ['contracts', 1, csv('venue,code,kind,isin,currency,lot size', `Euronext Amsterdam,ILL,option,${isin},eur,100`)],
    ['series', 1, csv('venue;code;expiry;right;strike;listed_on', 'XAMS;ILL;21-06-2024;P;7,50;02-01-2024')],
    ['members', 4, csv('code,name,accounts', 'D,Firm D,D1; D2', 'D,Firm D,D3')],
    [
      'opening-positions',
      2,
      csv('account,date,venue,code,expiry,right,strike,long,short', `D1,${TRADED},XAMS,ILL,202406,P,7.5,4,1`),
    ],
    ['trades', 1, csv(TRADE_HEADER, `ILL-1,${TRADED},EURONEXT_AMSTERDAM,ILL,2024-06-21,PUT,7.5,D1,D3,6,0.35`)],
    ['prices', 1, csv('date,venue,code,expiry,right,strike,price', `${TRADED},XAMS,ILL,Jun-24,P,7.5,0.4`)],
    ['share-prices', 1, csv('isin,date,price,currency', `${isin},2024-03-04,10.5,EUR`)],
    ['dividends', 1, csv('isin,ex_date,amount,currency', `${isin},2024-04-15,0.12,EUR`)],
    [
      'orders',
      1,
      csv(
        'reference,date,venue,code,expiry,right,strike,account,side,quantity',
        `O1,${TRADED},XAMS,ILL,202406,P,7.5,D2,S,2`,
      ),
    ],
  ];
  for (const [kind, booked, file] of files) {
    const rehearsed = await desk.withoutWriting(() => post(`${kind}?dryRun=true`, file));
    expect(rehearsed).toMatchObject({ status: 200, dryRun: true, booked });
    expect(await post(kind, file)).toMatchObject({ status: 200, dryRun: false, booked, warnings: [] });
    expect(await desk.withoutWriting(() => post(kind, file))).toMatchObject({ status: 200, booked: 0 });
  }
  expect(await held('ILL')).toEqual(['D1 ILL 7.5 x100 10/1', 'D3 ILL 7.5 x100 0/6']);
  await desk.expectIntact();
});

test('a published table is attached to its action', async () => {
  const company = await listCompany(desk, 'TAB');
  const id = await desk.announce(company.notice(DIVIDEND));
  const file = csv('Code;Expiry;Old strike;New strike', 'TAB;202406;10,00;9,50');
  expect(await post('table', file)).toMatchObject({ status: 422 });
  expect(await post('table?action=999999', file)).toMatchObject({ status: 404 });
  expect(await post(`published-table?action=${id}`, file)).toMatchObject({ booked: 1 });
  expect(await post(`table?action=${id}`, file)).toMatchObject({ booked: 0 });
  const [stored] = await server.sql(`SELECT details FROM action_revision ORDER BY id DESC LIMIT 1`);
  expect(stored.details).toMatchObject({
    effectiveDate: EX,
    publishedTable: [{ code: 'TAB', expiryMonth: '2024-06', strike: '10', adjustedStrike: '9.5' }],
  });
});

test("a table's future may have the strike 0, and its price is still compared", async () => {
  const company = await listBusyCompany(desk, 'FZ');
  const id = await desk.announce(company.details);
  // 10.2 x 0.95 = 9.69, not 9.70.
  await post(`table?action=${id}`, csv('code,expiry,right,strike,reference_price', 'FZ6,202406,F,0,9.70'));
  expect(await desk.refusal('corporateActionApply', { id })).toMatchObject({ code: 'PUBLISHED_DIFFERENCE' });
});

test("a table's action is named by reference or id, and a name that fits two is refused", async () => {
  const first = await desk.announce((await listCompany(desk, 'NAM')).notice(DIVIDEND));
  const attach = (name, strike) => post(`table?action=${name}`, csv('code,strike,new strike', `NAM,10,${strike}`));
  expect(await attach('N-NAM', '9.5')).toMatchObject({ booked: 1 });
  await desk.announce((await listCompany(desk, 'NAN')).notice({ ...DIVIDEND, noticeRef: first }));
  expect(await desk.withoutWriting(() => attach(first, '9.6'))).toMatchObject({ status: 422 });
  expect(await attach(`id:${first}`, '9.6')).toMatchObject({ booked: 1 });
});

test('a month lists a series only with thirdFriday, which steps back from Good Friday', async () => {
  await listCompany(desk, 'MON');
  const file = csv('venue,code,expiry,right,strike,listed_on', 'XAMS,MON,202504,C,11,2024-01-02');
  expect((await post('series', file)).errors[0].message).toMatch(/^Row 2, column expiry.*--third-friday/);
  expect(await post('series?third-friday', file)).toMatchObject({ booked: 1 });
  expect(await server.sql('SELECT expiry FROM series_terms ORDER BY id DESC LIMIT 1')).toEqual([
    { expiry: '2025-04-17' },
  ]);
});

test("the ledger's refusals give row, column and value, and nothing is booked", async () => {
  await listCompany(desk, 'BAD');
  const rows = [
    trade('BAD', 'B1'),
    trade('BAD', 'B2', 'ZZ,B1,1,1'),
    '',
    trade('NONE', 'B3'),
    trade('BAD', 'B4', 'A1,B1,0,1'),
  ];
  const { status, errors } = await desk.withoutWriting(() => post('trades', csv('Title', TRADE_HEADER, ...rows)));
  expect(status).toBe(422);
  expect(errors.map(({ extensions }) => extensions)).toEqual([
    { code: 'NOT_FOUND', row: 4, column: 'buyer', value: 'ZZ' },
    { code: 'NOT_FOUND', row: 6, column: 'venue+code+expiry+right+strike', value: 'Amsterdam NONE 202406 C 10' },
    { code: 'INVALID', row: 7, column: 'quantity', value: '0' },
  ]);
});

test('a fault in the last batch undoes the first', async () => {
  await listCompany(desk, 'END');
  const file = csv(TRADE_HEADER, trade('END', 'E1'), trade('END', 'E2'), trade('END', 'E1', 'A1,B1,11,0.5'));
  await desk.withoutWriting(() => expect(inPairs('trades', file)).rejects.toThrow(/^Row 4, column reference/));
});

test('a close may stand batches before its opening trade', async () => {
  await listCompany(desk, 'CLO');
  const sides = ['B1,A1,25,1,C,C', 'C1,A1,2,1,O,C', 'A1,B1,10,1,,', 'A1,B1,10,1,,', 'A1,B1,10,1,O,O'];
  const file = csv(
    `${TRADE_HEADER},buyer_effect,seller_effect`,
    ...sides.map((rest, i) => trade('CLO', `C${i}`, rest)),
  );
  expect(await inPairs('trades', file)).toMatchObject({ booked: 5 });
  expect(await held('CLO')).toEqual(['A1 CLO 10 x100 3/0', 'B1 CLO 10 x100 0/5', 'C1 CLO 10 x100 2/0']);
});

test('two prices for one day are refused, though batches apart', async () => {
  const [id] = (await listCompany(desk, 'TWO')).ids;
  const prices = (last) =>
    csv('permanent_id,date,price', `${id},2024-03-01,1`, `${id},2024-03-04,2`, `${id},${last},3`);
  await desk.withoutWriting(() => expect(inPairs('prices', prices('2024-03-01'))).rejects.toThrow(/^Row 2.*1 and 3/));
  expect(await inPairs('prices', prices('2024-03-05'))).toMatchObject({ booked: 3 });
  // The first of the two is now recorded, so only the second is written.
  await desk.withoutWriting(() => expect(inPairs('prices', prices('2024-03-01'))).rejects.toThrow(/^Row 2.*1 and 3/));
});

test('a price that replaces another is named with what it was', async () => {
  const { isin, ids } = await listCompany(desk, 'REP');
  const load = async (price) => [
    ...(await inPairs('prices', csv('permanent_id,date,price', `${ids[0]},${TRADED},${price}`))).warnings,
    ...(await inPairs('share-prices', csv('isin,date,price,currency', `${isin},${TRADED},${price},EUR`))).warnings,
  ];
  expect(await load('1.5')).toEqual([]);
  expect(await load('1.50')).toEqual([]);
  expect(await load('1.6')).toEqual([
    expect.stringMatching(`^This replaces a settlement price on record: .*REP .* was 1.5 on ${TRADED}.$`),
    `This replaces a share price on record: ${isin} was 1.5 on ${TRADED}.`,
  ]);
});

test('a long file reports progress, and its last line is the outcome', async () => {
  await listCompany(desk, 'LNG');
  const rows = Array.from({ length: 5000 }, (_, i) => trade('LNG', `L${i}`));
  const lines = async (last) => {
    const response = await send('trades', csv(TRADE_HEADER, ...rows, last), { accept: 'application/x-ndjson' });
    return (await response.text())
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };
  const first = { progress: { phase: 'booking', rows: 5000, total: 5001 } };
  expect(await lines(trade('NONE', 'L'))).toMatchObject([first, { errors: [{ extensions: { row: 5002 } }] }]);
  const metrics = () => fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${server.adminToken}` } });
  await expect
    .poll(async () => (await metrics()).text())
    .toMatch(/route="\/import\/:kind",[^}]*status="200",code="NOT_FOUND"\} 1/);
  expect(await lines(trade('LNG', 'L'))).toMatchObject([first, {}, { result: { booked: 5001 } }]);
});

test.each([
  ['trades?dryrnu=true', 422, 'no parameter "dryrnu"'],
  ['trades?dryRun=maybe', 422, 'one of true, false'],
  ['trades?rebook', 422, '--rebook does not apply to trades'],
  ['trades', 422, 'a header and no rows'],
  ['Trade', 422, 'a header and no rows'],
  ['things', 404, 'no import of "things"'],
])('%s answers %i', async (path, status, message) => {
  const answer = await post(path, csv(TRADE_HEADER), { 'content-type': 'application/json' });
  expect(answer).toMatchObject({ status, errors: [{ message: expect.stringContaining(message) }] });
});

test('only operators import', async () => {
  const { token } = await desk.as('MEMBER', 'A');
  expect(await post('trades', 'x', { authorization: `Bearer ${token}` })).toMatchObject({ status: 403 });
  expect(await post('trades', 'x', { authorization: '' })).toMatchObject({ status: 401 });
});

test('the template is the header', async () => {
  const headers = { authorization: `Bearer ${server.adminToken}` };
  const response = await fetch(`${server.url}/import/trades/template`, { headers });
  expect(await response.text()).toBe(`${TRADE_HEADER},buyer_effect,seller_effect,version,permanent_id\n`);
});

test('the upload limit holds whether or not the length is declared', async () => {
  const app = Fastify({ forceCloseConnections: true });
  onTestFinished(() => app.close());
  guardRoutes(app, () => Promise.resolve(admin));
  await addImportRoutes(app, server.ledger, { ...SERVER_LIMITS, maxUploadBytes: 100 });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  const bytes = Buffer.alloc(101, 'x');
  for (const body of [bytes, Readable.from([bytes])]) {
    const response = await fetch(`${url}/import/trades`, { method: 'POST', body, duplex: 'half' } as any);
    expect([response.status, await response.text()]).toEqual([
      413,
      expect.stringMatching(/upload size limit of 100 bytes \(EXDATE_MAX_UPLOAD_MIB\).*"LIMIT_EXCEEDED"/),
    ]);
  }
});
