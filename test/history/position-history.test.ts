import { expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';
import { historyOf } from './support.js';

const desk = await sharedDesk();

test('10 contracts, split five for one and then three for one, are 150', async () => {
  const co = await listCompany(desk, 'SP', { strikes: ['30'] });
  await co.post({ series: co.call('30') });
  await desk.apply(co.notice(split('1', '5')));
  await desk.apply(co.notice({ ...split('1', '3'), noticeRef: 'SP-2', effectiveDate: '2024-04-03' }));

  const on = (day: string) => co.positions(day, { member: 'A' });
  expect(await on('2024-02-29')).toEqual([]);
  expect(await on(CUM)).toEqual(['A1 SP 30 x100 10/0']);
  expect(await on(EX)).toEqual(['A1 SP 6 x100 50/0']);
  expect(await on('2024-04-02')).toEqual(['A1 SP 6 x100 50/0']);
  expect(await on('2024-04-03')).toEqual(['A1 SP 2 x100 150/0']);
  const history = [
    '2024-03-01 TRADE SP +10 = 10',
    '2024-03-05 ADJUSTMENT SP +40 = 50',
    '2024-04-03 ADJUSTMENT SP +100 = 150',
  ];
  expect(await historyOf(desk, { code: 'SP', account: 'A1' })).toEqual(history);
  expect(await historyOf(desk, { code: 'SP', account: 'A1' }, { asOf: EX })).toEqual(history.slice(0, 2));
});

test('longs of 5 and 5 against a short of 10 still balance after a one-for-three', async () => {
  const co = await listCompany(desk, 'RS');
  await co.post({ quantity: 5 }, { quantity: 5, buyer: 'C1' });
  await co.price(co.call(), '2');
  await desk.apply(co.notice(split('3', '1', 'REVERSE_SPLIT')));

  // The lot takes the ratio: 100 / 3 is 33, and S = 2 x (33 x 3 - 100) = -2.
  expect(await co.positions()).toEqual(['A1 RS 30 x33 5/0', 'B1 RS 30 x33 0/10', 'C1 RS 30 x33 5/0']);
  expect(await co.cash()).toEqual([
    'A1 EQUALISATION 10.00 EUR',
    'B1 EQUALISATION -20.00 EUR',
    'C1 EQUALISATION 10.00 EUR',
  ]);
});

test('a history runs across a change of code and ISIN', async () => {
  const co = await listCompany(desk, 'MV');
  await co.post({});
  const contracts = [{ code: 'MV', adjustedCode: 'MVO' }];
  await desk.apply(co.notice({ ...split('2', '1', 'REVERSE_SPLIT'), newIsin: co.newIsin, contracts }));
  await co.post({ tradeDate: EX, series: co.call('20', { code: 'MVO' }), quantity: 2 });

  const selection = 'history { nodes { series { code isin } trade { reference } balance { long } } }';
  const [{ history }] = await desk.all('positions', { filter: { code: 'MVO', account: 'A1' } }, selection);
  expect(history.nodes).toEqual([
    { series: { code: 'MV', isin: co.isin }, trade: { reference: 'MV-1' }, balance: { long: 10 } },
    { series: { code: 'MVO', isin: co.newIsin }, trade: { reference: 'MV-2' }, balance: { long: 12 } },
  ]);
});

test('a history follows a division both ways', async () => {
  const co = await listCompany(desk, 'DV');
  await co.post({});
  await desk.apply(co.notice({ ...DIVIDEND, contracts: [{ code: 'DV', adjustedCode: 'DVO' }] }));
  await co.post({ tradeDate: EX, series: co.call('9.5'), quantity: 2 });

  const shared = ['2024-03-01 TRADE DV +10 = 10', '2024-03-05 ADJUSTMENT DVO +10 = 10'];
  expect(await historyOf(desk, { code: 'DVO', account: 'A1' })).toEqual(shared);
  expect(await historyOf(desk, { code: 'DV', account: 'A1' })).toEqual([...shared, '2024-03-05 TRADE DV +2 = 12']);
});

test("an O-class's history includes a split earlier on the day of its division", async () => {
  const co = await listCompany(desk, 'SD');
  await co.post({});
  await desk.apply(co.notice(split('1', '2')));
  const contracts = [{ code: 'SD', adjustedCode: 'SDO' }];
  await desk.apply(co.notice({ ...DIVIDEND, noticeRef: 'SD-2', sequence: 2, contracts }));

  expect(await historyOf(desk, { code: 'SDO', account: 'A1' })).toEqual([
    '2024-03-01 TRADE SD +10 = 10',
    '2024-03-05 ADJUSTMENT SD +10 = 20',
    '2024-03-05 ADJUSTMENT SDO +20 = 20',
  ]);
});
