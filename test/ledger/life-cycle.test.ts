import { expect, test } from 'vitest';
import { isinOf, openDesk } from '../support/desk.js';

const venue = 'EURONEXT_AMSTERDAM';
const isin = isinOf(1);

test('a dividend is applied, traded into late, corrected, margined and expired', async () => {
  const desk = await openDesk();
  await desk.must('instrumentCreate', { input: { isin, name: 'Illustrative' } }, 'instrument { isin }');
  const contract = { venue, isin, currency: 'EUR', standardLotSize: '100' };
  await desk.must('contractCreate', { input: { ...contract, code: 'ABC', kind: 'OPTION' } }, 'contract { code isin }');
  await desk.must('contractCreate', { input: { ...contract, code: 'AB6', kind: 'FUTURE' } });
  const call = { venue, code: 'ABC', expiry: '2024-06-21', right: 'CALL', strike: '10' };
  const future = { venue, code: 'AB6', expiry: '2024-06-21' };
  await desk.must(
    'seriesCreate',
    { input: [call, future].map((ref) => ({ ...ref, listedOn: '2024-01-02' })) },
    'series { id }',
  );
  const trade = { tradeDate: '2024-03-01', buyer: 'A1', seller: 'B1', quantity: 10, price: '10' };
  await desk.must('tradesPost', {
    input: [
      { ...trade, reference: 'T1', series: call },
      { ...trade, reference: 'T2', series: future },
    ],
  });
  const prices = (...rows: [object, string, string][]) =>
    desk.must('settlementPricesRecord', { input: rows.map(([series, date, price]) => ({ series, date, price })) });
  await prices([call, '2024-03-04', '2'], [future, '2024-03-04', '10']);
  const order = { reference: 'O1', date: '2024-03-04', series: call, account: 'A1', side: 'BUY', quantity: 1 };
  await desk.must('ordersRecord', { input: [order] });

  // R = 9.5 / 10 = 0.95; the lot is 105.26, so 105; S = 2 x (105 x 0.95 - 100) = -0.50.
  const notice = {
    noticeRef: 'N1',
    venue,
    isin,
    newIsin: isinOf(2),
    type: 'SPECIAL_DIVIDEND',
    effectiveDate: '2024-03-05',
    cumPrice: '10',
    terms: { specialDividend: { amount: '0.5' } },
    contracts: [
      { code: 'ABC', adjustedCode: 'ABO' },
      { code: 'AB6', successorCode: 'AB7' },
    ],
  };
  const id = await desk.announce(notice);
  const explained = `ratio warnings series { nodes { before { isin } after { isin deliverable { isin } } rule referencePrice } }
    positions { totalCount nodes { account { code } after { net } remainder { net } cash } } members { member { code } cash }`;
  const preview = await desk.query(
    'corporateActionPreview',
    { id },
    `planHash userErrors { message } adjustment { ${explained} }`,
  );
  const { action } = await desk.must(
    'corporateActionApply',
    { id, planHash: preview.planHash },
    `action { adjustment { ${explained} } }`,
  );
  expect(action.adjustment).toEqual(preview.adjustment);
  expect(await desk.positions('2024-03-05', { member: 'A' })).toEqual([
    'A1 AB6 x105 10/0',
    'A1 ABC 9.5 x100 10/0',
    'A1 ABO 9.5 x5 10/0',
  ]);
  expect(await desk.cash()).toEqual(['A1 EQUALISATION 5.00 EUR', 'B1 EQUALISATION -5.00 EUR']);
  expect(await desk.all('orders', {}, 'status cancelledOn')).toEqual([
    { status: 'CANCELLED', cancelledOn: '2024-03-04' },
  ]);

  const late = { ...call, strike: '20' };
  await desk.must('seriesCreate', { input: [{ ...late, listedOn: '2024-01-02' }] });
  await desk.must('tradesPost', {
    input: [{ ...trade, reference: 'T3', series: late, buyer: 'C1', seller: undefined, quantity: 2 }],
  });
  expect(await desk.positions('2024-03-05', { member: 'C' })).toEqual(['C1 ABC 19 x100 2/0', 'C1 ABO 19 x5 2/0']);
  await prices([late, '2024-03-04', '1'], [future, '2024-03-05', '9.6']);
  await desk.must('equalisationBook', { actionId: id });
  expect(await desk.cash({ member: 'C' })).toEqual(['C1 EQUALISATION 0.50 EUR']);

  // 10 x 105 x (9.60 - 9.50), then with R = 0.9: 10 x 111 x (9.60 - 9.00) = 666.
  await desk.must('variationMarginBook', { venue, date: '2024-03-05' });
  await desk.must('corporateActionCorrect', {
    id,
    reason: 'Wrong amount',
    input: { ...notice, terms: { specialDividend: { amount: '1' } } },
  });
  expect(await desk.cash({ member: 'A', kind: 'VARIATION_MARGIN' })).toEqual([
    'A1 VARIATION_MARGIN 105.00 EUR',
    'A1 VARIATION_MARGIN 561.00 EUR',
  ]);
  expect((await desk.refusal('corporateActionReverse', { id, reason: 'No' })).code).toBe('LATER_ACTIVITY');
  await desk.expectIntact();

  const exercise = {
    reference: 'X1',
    date: '2024-04-02',
    series: { ...call, code: 'ABO', strike: '9' },
    holder: 'A1',
    writer: 'B1',
    quantity: 4,
  };
  expect((await desk.must('exercisePost', { input: exercise }, 'exercise { shares strikeAmount }')).exercise).toEqual({
    shares: '44',
    strikeAmount: '-396.00',
  });
  await prices([future, '2024-06-20', '9'], [future, '2024-06-21', '9.1']);
  await desk.must('expiryBook', { venue, date: '2024-06-21' });
  expect(await desk.positions('2024-06-21')).toEqual([]);
  const [position] = await desk.all(
    'positions',
    { filter: { account: 'A1', code: 'ABO', includeFlat: true } },
    'history { nodes { cause series { code } balance { net } } }',
  );
  expect(position.history.nodes.map((e: any) => `${e.cause} ${e.series.code} ${e.balance.net}`)).toEqual([
    'TRADE ABC 10',
    'ADJUSTMENT ABO 10',
    'EXERCISE ABO 6',
    'EXPIRY ABO 0',
  ]);
  const statement = await desk.query(
    'statement',
    { member: 'A', from: '2024-03-02', to: '2024-06-30' },
    'openingPositions { totalCount } movements { totalCount } cash { amount }',
  );
  // Equalisation 2.00, margin 666.00, strike -396.00, final settlement 111.00.
  expect(statement).toEqual({
    openingPositions: { totalCount: 2 },
    movements: { totalCount: 5 },
    cash: [{ amount: '383.00' }],
  });
  await desk.expectIntact();
});
