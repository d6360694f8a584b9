import { expect, test } from 'vitest';
import { dividend, EX, EXPIRY, LATER_CUM, LATER_EX, openMarket, split } from './market.js';

// Ratio and strikes as Eurex published them for Meyer Burger in 2024.
test('strikes of 0.04, 0.05 and 0.06 that all become 0.02 stay three series, each traded by its permanent id', async () => {
  const market = await openMarket('EUREX');
  const calls = [];
  for (const strike of ['0.04', '0.05', '0.06']) calls.push(await market.option('MBT', strike));
  const id = await market.act({ type: 'RIGHTS_ISSUE', ratio: '0.37598204' });
  expect((await market.explain(id, 'warnings')).warnings).toEqual([
    expect.stringMatching(/permanentId: MBT 2024-06-21 call 0.02 version 1/),
  ]);

  for (const [i, call] of calls.entries()) await market.trade(call, i + 1, { tradeDate: EX });
  expect(await market.held()).toEqual([1, 2, 3].map((long) => `MBT 0.02 x265.9702 ${long}/0`));
  const byTerms = { venue: 'EUREX', code: 'MBT', expiry: EXPIRY, right: 'CALL', strike: '0.02', version: 1 };
  const { code, message } = await market.refusal('tradesPost', market.tradeOf(byTerms, 1, { tradeDate: EX }));
  expect(code).toBe('AMBIGUOUS_SERIES');
  expect(message.match(/\b\d+\b/g)).toEqual(expect.arrayContaining(calls.map(({ permanentId }) => permanentId)));
  await market.expectIntact();
});

// Eurex's results for KPN's dividends of 2017 and 2018; the dates here are illustrative.
test('an adjusted series is adjusted again from its rounded terms', async () => {
  const market = await openMarket('EUREX');
  const old = await market.option('KPN', '1.2');
  await market.act(dividend('0.017', '2.955'));
  const fresh = await market.option('KPN', '1.2', { listedOn: EX });
  expect([await market.terms(old), await market.terms(fresh)]).toEqual(['KPN 1.19 x100.5786 v1', 'KPN 1.2 x100']);
  await market.act({ ...dividend('0.013', '2.371'), effectiveDate: LATER_EX });
  // 1.19 x 0.99451708 = 1.1835, where the unrounded 1.1931 would have given 1.19.
  expect(await market.terms(old, LATER_EX)).toBe('KPN 1.18 x101.1331 v2');
  expect(await market.terms(fresh, LATER_EX)).toBe('KPN 1.19 x100.5513 v1');
});

// ArcelorMittal's lots: 100 and 29, then 33 and 10. The first ratio, the second code and the prices are illustrative.
test('an O-class is adjusted again in place, and a late trade goes through both actions', async () => {
  const market = await openMarket();
  const call = await market.option('MT', '9.03');
  await market.trade(call, 10);
  await market.price(call, '0');
  await market.act({ type: 'RIGHTS_ISSUE', ratio: '0.775', contracts: [{ code: 'MT', adjustedCode: 'MTO' }] });
  expect(await market.held()).toEqual(['MT 7 x100 10/0', 'MTO 7 x29 10/0']);

  const [rest] = await market.all('series', { asOf: EX, filter: { code: 'MTO' } }, 'permanentId');
  for (const series of [call, rest]) await market.price(series, '0.5', LATER_CUM);
  const reverseSplit = { ...split('3', '1', 'REVERSE_SPLIT'), effectiveDate: LATER_EX };
  expect((await market.cannotApply({ ...reverseSplit, contracts: [{ code: 'MT', adjustedCode: 'MTO' }] })).code).toBe(
    'CONFLICT',
  );
  await market.act({ ...reverseSplit, contracts: [{ code: 'MT', adjustedCode: 'MTY' }] });
  expect(await market.contracts(LATER_EX)).toEqual(['MT x100', 'MTO x10 closed', 'MTY x33 closed']);

  // S = 0.5 x (33 x 3 - 100) and 0.5 x (10 x 3 - 29).
  await market.trade(call, 2, { buyer: 'C1' });
  expect(await market.held(LATER_EX, 'C1')).toEqual(['MTO 21 x10 2/0', 'MTY 21 x33 2/0']);
  expect(await market.cash({ member: 'C' })).toEqual(['C1 EQUALISATION -1.00 EUR', 'C1 EQUALISATION 1.00 EUR']);
  await market.expectIntact();
});

test('two actions on one day are applied in their stated order, the second from the prices that the first left', async () => {
  const market = await openMarket();
  const [call, future] = [await market.option('ABC', '10.05'), await market.future('AB6')];
  for (const series of [call, future]) await market.trade(series, 10);
  await market.price(call, '2');
  await market.price(future, '10');
  const second = await market.announce(market.notice({ ...dividend('0.5', '5'), sequence: 2 }));
  const first = await market.announce(market.notice({ ...split('1', '2'), sequence: 1 }));
  expect((await market.refusal('corporateActionApply', { id: second })).message).toMatch(/comes first that day/);
  for (const id of [first, second]) await market.must('corporateActionApply', { id });

  // 10.05 becomes 5.03, then 4.53.
  // S = 1 x (111 x 0.9 - 100) = -0.10 on 20 contracts.
  expect(await market.held()).toEqual(['AB6 x111 20/0', 'ABC 4.53 x111 20/0']);
  expect(
    (await market.explain(second, 'series { nodes { settlementPrice referencePrice equalisationPerContract } }')).series
      .nodes,
  ).toEqual([
    { settlementPrice: '1', referencePrice: null, equalisationPerContract: '-0.10' },
    { settlementPrice: '5', referencePrice: '4.5', equalisationPerContract: null },
  ]);
  await market.trade(call, 1, { buyer: 'C1' });
  expect([await market.held(EX, 'C1'), await market.amounts('C1')]).toEqual([['ABC 4.53 x111 2/0'], ['0.20']]);

  expect((await market.refusal('corporateActionReverse', { id: first, reason: 'No' })).code).toBe('LATER_ACTIVITY');
  for (const id of [second, first]) await market.reverse(id);
  expect([await market.held(), await market.amounts()]).toEqual([
    ['AB6 x100 10/0', 'ABC 10.05 x100 10/0'],
    ['2.00', '-2.00'],
  ]);
  await market.expectIntact();
});
