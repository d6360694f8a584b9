import { expect, test } from 'vitest';
import { loadExamples } from '../../src/cli/examples/load.js';
import { editedSeeds, emptyLedger, sharedExamples } from '../examples/support.js';
import { adjustmentOf, contractLines, orderLines, seriesLines } from './support.js';

const desk = sharedExamples();
const [NOTICE, CUM, EX] = ['CA180524DE1', '2018-05-24', '2018-05-25'];
const isin = 'NL0000009082';
const lot = (s) => `${s.code} x${s.lotSize}`;

test('the notice is announced with no cum price, and the close of 2.371 gives the ratio', async () => {
  const [action] = await desk.all(
    'corporateActions',
    { filter: { isin } },
    'events { kind details { cumPrice } } adjustment { ratio isinAfter }',
  );
  expect(action.events.map((e) => [e.kind, e.details.cumPrice])).toEqual([
    ['ANNOUNCED', null],
    ['AMENDED', '2.371'],
    ['APPLIED', '2.371'],
  ]);
  expect(action.adjustment).toEqual({ ratio: '0.99451708', isinAfter: isin });
});

test('KPN is divided into 100 and KPV 1; the others are adjusted in place, flex contracts too', async () => {
  // YKP is a future that nobody holds.
  expect(await seriesLines(desk, EX, { isin }, lot)).toEqual([
    '6KP x101',
    '7KP x101',
    '8KP x101',
    '9KP x101',
    'KP6 x101',
    'KP8 x10055',
    'KPN x100',
    'KPV x1',
    'KPW x101',
    'KPX x101',
    'KPZ x101',
    'YKP x100',
  ]);
  // 2.2 x R = 2.1879; 2.4 x R = 2.3868.
  expect(await desk.positions(EX, { isin, member: 'SOUTH' })).toEqual([
    'SOUTH-HOUSE 6KP 2.39 x101 0/5',
    'SOUTH-HOUSE KP8 x10055 0/3',
    'SOUTH-HOUSE KPN 2.19 x100 0/20',
    'SOUTH-HOUSE KPV 2.19 x1 0/20',
  ]);
});

test('the futures get successors with the standard lots', async () => {
  expect(await contractLines(desk, EX, { isin })).toEqual([
    '6KP x100 flex',
    '7KP x100 flex',
    '8KP x100 flex',
    '9KP x100 flex',
    'KP6 x101 closed',
    'KP6-NEW x100',
    'KP8 x10055 closed',
    'KP8-NEW x10000',
    'KPN x100',
    'KPV x1 closed',
    'KPW x100',
    'KPX x100',
    'KPZ x100',
    'YKP x100 flex',
  ]);
});

test('longs pay 0.44622508 times the settlement price', async () => {
  const { series } = await adjustmentOf(desk, NOTICE, 'series { nodes { before { kind } equalisationFactor } }');
  expect(new Set(series.nodes.map((s) => `${s.before.kind} ${s.equalisationFactor}`))).toEqual(
    new Set(['OPTION 0.44622508', 'FUTURE null', 'DIVIDEND_FUTURE null']),
  );
  // At 0.25 that is 0.11, on 20 contracts; at 0.14 it is 0.06, on 5.
  expect(await desk.cash({ isin, kind: 'EQUALISATION' })).toEqual([
    'NORTH-HOUSE EQUALISATION -2.20 EUR',
    'SOUTH-HOUSE EQUALISATION 0.30 EUR',
    'SOUTH-HOUSE EQUALISATION 2.20 EUR',
    'WEST-HOUSE EQUALISATION -0.30 EUR',
  ]);
});

test('margin on the effective date runs from the reference prices', async () => {
  // 2.37 x R = 2.3570, and 10 x 101 x (2.38 - 2.3570); 0.11 x R = 0.1094, and 3 x 10055 x (0.11 - 0.1094).
  expect(await desk.cash({ isin, member: 'NORTH', kind: 'VARIATION_MARGIN', from: EX, to: EX })).toEqual([
    'NORTH-CLIENT VARIATION_MARGIN 18.10 EUR',
    'NORTH-HOUSE VARIATION_MARGIN 23.23 EUR',
  ]);
});

test('KP8 settles on dividends of which only the earlier is adjusted', async () => {
  const series = { venue: 'EURONEXT_AMSTERDAM', code: 'KP8', expiry: '2018-12-21' };
  // 0.07 x R + 0.04 = 0.10962, and 3 x 10055 x (0.1096 - 0.11).
  expect(await desk.query('dividendFutureSettlementPrice', { series, asOf: series.expiry })).toBe('0.1096');
  expect(await desk.cash({ code: 'KP8', member: 'NORTH', kind: 'FINAL_SETTLEMENT' })).toEqual([
    'NORTH-CLIENT FINAL_SETTLEMENT -12.07 EUR',
  ]);
});

test('orders are cancelled after the last cum session', async () => {
  expect(await orderLines(desk, EX, { isin })).toEqual(
    ['KP6', 'KP8', 'KPN'].map((code) => `${code} CANCELLED ${CUM} ${NOTICE}`),
  );
});

test('at a close of 2.70 the lot would stay 100, with no KPV', async () => {
  const other = await emptyLedger();
  await loadExamples(other.ledger, { folder: await editedSeeds('ledger/12-kpn-2018.json', '"2.371"', '"2.70"') });
  // R = 2.687 / 2.70; 100 / R = 100.48, and 10000 / R = 10048.38.
  expect(await adjustmentOf(other, NOTICE, 'ratio')).toEqual({ ratio: '0.99518519' });
  expect(await other.positions(EX, { isin, member: 'NORTH' })).toEqual([
    'NORTH-CLIENT KP8 x10048 3/0',
    'NORTH-HOUSE KP6 x100 10/0',
    'NORTH-HOUSE KPN 2.19 x100 20/0',
  ]);
  expect((await contractLines(other, EX, { isin })).filter((line) => /KPV|NEW/.test(line))).toEqual(['KP8-NEW x10000']);
});
