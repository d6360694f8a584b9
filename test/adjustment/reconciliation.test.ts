import { expect, test } from 'vitest';
import { AMSTERDAM, dividend, marketOf } from '../events/market.js';
import { sharedDesk } from '../support/shared-desk.js';
import { isinOf } from '../support/desk.js';

const desk = await sharedDesk();
const RECONCILIATION = `reconciliation { matching differing missingFromLedger missingFromTable choice
  cells { nodes { status figure name published computed } } }`;
let shares = 0;

/** Calls at 10, 20 and 30, the first held, and a future. R = 0.95: the lot is 105 and S = 2 x (99.75 - 100) = -0.50. */
async function announced(table: (codes: Record<'code' | 'oClass' | 'future', string>) => object[]) {
  const market = marketOf(desk, AMSTERDAM, isinOf(++shares));
  const codes = { code: `C${shares}`, oClass: `O${shares}`, future: `F${shares}` };
  const call = await market.option(codes.code, '10');
  for (const strike of ['20', '30']) await market.option(codes.code, strike);
  const future = await market.future(codes.future);
  for (const series of [call, future]) await market.trade(series, 10);
  await market.price(call, '2');
  await market.price(future, '10');
  const contracts = [{ code: codes.code, adjustedCode: codes.oClass }];
  const id = await market.announce(market.notice({ ...dividend('0.5', '10'), contracts }));
  await market.must('corporateActionTableAttach', { id, rows: table(codes) });
  const preview = await market.query(
    'corporateActionPreview',
    { id },
    `userErrors { code } adjustment { ${RECONCILIATION} }`,
  );
  const { cells, ...counts } = preview.adjustment.reconciliation;
  return { market, id, call, ...codes, userErrors: preview.userErrors, counts, cells: cells.nodes };
}

test.each([
  ['KEEP_COMPUTED', '9.5', []],
  ['USE_PUBLISHED', '9.51', [{ name: 'adjustedStrike', value: '9.51', instead: '9.5' }]],
])('every cell has its status, and a difference needs the choice %s', async (onDifference, strike, overrides) => {
  const { market, id, call, code, future, userErrors, counts, cells } = await announced(({ code, future }) => [
    { code, strike: '10', adjustedStrike: '9.51', equalisation: '-0.50' },
    { code, expiryMonth: '2024-06', strike: '20.00', adjustedStrike: '19.00' },
    { code, strike: '40', adjustedStrike: '38' },
    { code: future, referencePrice: '9.5000' },
  ]);
  const name = (old: string) => `${code} 2024-06-21 call ${old}`;
  expect(cells.map(Object.values)).toEqual([
    ['DIFFERING', 'ADJUSTED_STRIKE', name('10'), '9.51', '9.5'],
    ['MATCHING', 'ADJUSTED_STRIKE', name('20'), '19', '19'],
    ['MISSING_FROM_LEDGER', 'ADJUSTED_STRIKE', `${code} 40`, '38', null],
    ['MISSING_FROM_TABLE', 'ADJUSTED_STRIKE', name('30'), null, '28.5'],
    ['MATCHING', 'REFERENCE_PRICE', `${future} 2024-06-21`, '9.5', '9.5'],
    ['MATCHING', 'EQUALISATION', name('10'), '-0.5', '-0.5'],
  ]);
  expect(counts).toEqual({ matching: 3, differing: 1, missingFromLedger: 1, missingFromTable: 1, choice: null });
  expect(userErrors).toEqual([{ code: 'PUBLISHED_DIFFERENCE' }]);
  expect(await market.refusal('corporateActionApply', { id })).toMatchObject({
    code: 'PUBLISHED_DIFFERENCE',
    field: ['onDifference'],
  });

  await market.must('corporateActionApply', { id, onDifference });
  expect(await market.terms(call)).toBe(`${code} ${strike} x100`);
  const booked = await market.explain(id, `${RECONCILIATION} series { nodes { overrides { name value instead } } }`);
  expect(booked.reconciliation).toEqual({ ...counts, choice: onDifference, cells: { nodes: cells } });
  expect(booked.series.nodes[0]).toEqual({ overrides });
});

test('a lot given whole or in its two parts matches, and needs no choice', async () => {
  const { market, id, counts } = await announced(({ code, oClass, future }) => [
    { code, strike: '10', adjustedLotSize: '105' },
    { code, strike: '20', adjustedLotSize: '100' },
    { code: oClass, strike: '20', adjustedLotSize: '5' },
    { code: oClass, strike: '30', adjustedLotSize: '105' },
    { code: future, adjustedLotSize: '105' },
  ]);
  expect(counts).toEqual({ matching: 5, differing: 0, missingFromLedger: 0, missingFromTable: 0, choice: null });
  await market.must('corporateActionApply', { id });
});

test('a published lot of 100 with no O-class beside it differs from 100 + 5', async () => {
  const { cells } = await announced(({ code }) => [{ code, strike: '10', adjustedLotSize: '100' }]);
  expect(cells[0]).toMatchObject({ status: 'DIFFERING', published: '100', computed: '105' });
});

test("an O-class's differing lot is booked as a part, and the published equalisation still holds", async () => {
  const { market, id, code, oClass } = await announced(({ code, oClass }) => [
    { code, adjustedLotSize: '100' },
    { code: oClass, adjustedLotSize: '6' },
    { code, strike: '10', equalisation: '-0.5' },
  ]);
  await market.must('corporateActionApply', { id, onDifference: 'USE_PUBLISHED' });
  expect(await market.held()).toEqual(expect.arrayContaining([`${code} 9.5 x100 10/0`, `${oClass} 9.5 x6 10/0`]));
  expect(await market.amounts('A1', { actionId: id })).toEqual(['5.00']);
  await market.expectIntact();
});
