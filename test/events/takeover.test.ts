import { expect, test } from 'vitest';
import { CUM, dividend, EX, EXPIRY, LATER_CUM, LATER_EX, openMarket, OTHER, SHARE, split } from './market.js';

const offer = (sharesReceived: string, more = {}) => ({
  type: 'SHARE_OFFER',
  terms: { shareOffer: { acquirerIsin: OTHER, sharesHeld: '1', sharesReceived, ...more } },
});

test("contracts move onto an acquirer with contracts of its own, and follow its dividend; the target's history stays", async () => {
  const market = await openMarket('EUREX');
  const [target, future] = [await market.option('TGT', '10'), await market.future('TGTF')];
  const own = await market.option('ACQ', '20', { isin: OTHER });
  for (const series of [target, future, own]) await market.trade(series, 10);
  await market.price(future, '10');

  // R = 1 / 0.5 = 2.
  const id = await market.act(offer('0.5'));
  expect(await market.held()).toEqual(['ACQ 20 x100 10/0', 'TGT 20 x50 10/0', 'TGTF x50 10/0']);
  expect(await market.explain(id, 'ratio isinBefore isinAfter series { nodes { referencePrice } }')).toEqual({
    ratio: '2',
    isinBefore: SHARE,
    isinAfter: OTHER,
    series: { nodes: [{ referencePrice: null }, { referencePrice: '20' }] },
  });
  expect(await market.contracts(EX, OTHER)).toEqual(['ACQ x100', 'TGT x100', 'TGTF x100']);
  expect(await market.contracts(CUM, SHARE)).toEqual(['TGT x100', 'TGTF x100']);

  // R = 0.8. The target's old share no longer bears on anything.
  await market.act({ ...dividend('4', '20'), isin: OTHER, effectiveDate: LATER_EX });
  await market.act({ ...split('1', '2'), effectiveDate: LATER_EX });
  expect(await market.held(LATER_EX)).toEqual(['ACQ 16 x125 10/0', 'TGT 16 x62.5 10/0', 'TGTF x62.5 10/0']);
  expect((await market.read(target, LATER_EX, 'history { isin strike version adjustedBy { type } }')).history).toEqual([
    { isin: SHARE, strike: '10', version: 0, adjustedBy: null },
    { isin: OTHER, strike: '20', version: 1, adjustedBy: { type: 'SHARE_OFFER' } },
    { isin: OTHER, strike: '16', version: 2, adjustedBy: { type: 'SPECIAL_DIVIDEND' } },
  ]);
  expect(await market.positions(CUM, { isin: SHARE, account: 'A1' })).toEqual([
    'A1 TGT 10 x100 10/0',
    'A1 TGTF x100 10/0',
  ]);
  expect(await market.query('instrument', { isin: SHARE }, 'isin actions { type }')).toEqual({
    isin: SHARE,
    actions: [{ type: 'SHARE_OFFER' }, { type: 'STOCK_SPLIT' }],
  });

  await market.trade(target, 3, { buyer: 'C1' });
  expect(await market.held(LATER_EX, 'C1')).toEqual(['TGT 16 x62.5 3/0']);
  expect((await market.refusal('corporateActionReverse', { id, reason: 'No' })).code).toBe('LATER_ACTIVITY');

  // 62 shares a contract, and half a share at 18 - 16.
  const input = {
    reference: 'X',
    date: LATER_EX,
    series: target,
    holder: 'A1',
    writer: 'B1',
    quantity: 2,
    sharePrice: '18',
  };
  expect(
    (await market.must('exercisePost', { input }, 'exercise { deliveries { isin shares } fractionCash }')).exercise,
  ).toEqual({
    deliveries: [{ isin: OTHER, shares: '124' }],
    fractionCash: '2.00',
  });
  await market.expectIntact();
});

test('a mixed offer under a new code is traded into late, corrected and reversed', async () => {
  const market = await openMarket();
  const call = await market.option('TGT', '12');
  await market.instrument(OTHER);
  await market.trade(call, 10);
  await market.price(call, '2');
  const contracts = [{ code: 'TGT', adjustedCode: 'ACO' }];
  expect(await market.cannotApply({ ...offer('1', { cashPerShare: '2.54' }), contracts })).toMatchObject({
    code: 'MISSING_PRICE',
    field: ['input', 'terms', 'shareOffer', 'acquirerPrice'],
  });

  // R = 1 / (1 + 2.54 / 10) = 0.79744817; the lot is 125.4, so 125; S = 2 x (99.68102125 - 100) = -0.64.
  const id = await market.act({ ...offer('1', { cashPerShare: '2.54', acquirerPrice: '10' }), contracts });
  expect(await market.held()).toEqual(['ACO 9.57 x125 10/0']);
  expect(await market.contracts()).toEqual(['ACO x125 closed']);
  await market.trade(call, 5, { buyer: 'C1' });
  expect([await market.amounts(), await market.amounts('C1')]).toEqual([['6.40'], ['3.20']]);

  // R = 1 / 1.25 = 0.8, and the lot of 125 is exact.
  await market.correct(id, { ...offer('1', { cashPerShare: '2.5', acquirerPrice: '10' }), contracts });
  expect(await market.held(EX, 'C1')).toEqual(['ACO 9.6 x125 5/0']);
  expect(await market.amounts()).toEqual(['6.40', '-6.40']);

  await market.reverse(id);
  expect(await market.held(EX, 'B1')).toEqual(['TGT 12 x100 0/15']);
  expect(await market.deliverable(call)).toEqual({ [SHARE]: '1' });
  expect(await market.contracts()).toEqual(['TGT x100']);
  await market.expectIntact();
});

test('an offer one for one changes the share alone, also of a future that nobody holds', async () => {
  const market = await openMarket();
  const [call, future] = [await market.option('TGT', '12'), await market.future('TG6')];
  expect((await market.cannotApply(offer('1'))).code).toBe('NOT_FOUND');
  expect((await market.cannotApply({ type: 'SHARE_OFFER', ratio: '1' })).message).toMatch(/other company's ISIN/);
  await market.instrument(OTHER);
  await market.act(offer('1'));
  const fresh = await market.option('TGT', '13', { listedOn: EX });
  expect(await market.terms(call)).toBe('TGT 12 x100');
  for (const series of [call, future, fresh]) expect(await market.deliverable(series)).toEqual({ [OTHER]: '1' });
});

test("an acquirer's own code cannot be taken, and its later action cannot be skipped", async () => {
  const market = await openMarket();
  await market.option('TGT', '12');
  await market.option('ACQ', '20', { isin: OTHER });
  const taken = await market.cannotApply({ ...offer('0.5'), contracts: [{ code: 'TGT', adjustedCode: 'ACQ' }] });
  expect(taken).toMatchObject({ code: 'CONFLICT', field: ['input', 'contracts', '0', 'adjustedCode'] });
  await market.act({ ...dividend('4', '20'), isin: OTHER, effectiveDate: LATER_EX });
  expect((await market.cannotApply(offer('0.5'))).code).toBe('LATER_ACTIVITY');
});

test("a dividend future on the target settles on its dividends in the acquirer's shares, then on the acquirer's", async () => {
  const market = await openMarket('EUREX');
  const series = await market.future('TGTD', { kind: 'DIVIDEND_FUTURE', expiry: '2024-12-20' });
  await market.instrument(OTHER);
  await market.trade(series, 1);
  await market.act(offer('0.5'));
  const paid = [
    [SHARE, CUM, '0.3'],
    [OTHER, CUM, '9'],
    [OTHER, LATER_CUM, '0.7'],
  ];
  await market.must('dividendsRecord', {
    input: paid.map(([isin, exDate, amount]) => ({ isin, exDate, amount, currency: 'EUR' })),
  });
  // 0.3 x 2 + 0.7
  expect(await market.query('dividendFutureSettlementPrice', { series, asOf: EXPIRY })).toBe('1.3');
});
