import { expect, test } from 'vitest';
import { sharedExamples } from '../examples/support.js';
import {
  adjustmentOf,
  callsAndPuts,
  contractLines,
  ledgerCells,
  orderLines,
  publishedCells,
  seriesLines,
} from './support.js';

const desk = sharedExamples();
const [NOTICE, CUM, EX] = ['CA190522DE1', '2019-05-22', '2019-05-23'];
const [OLD, NEW] = ['NL0000387058', 'NL0013332471'];
const venue = 'EURONEXT_AMSTERDAM';

test("the company's terms give the published ratio", async () => {
  expect(await adjustmentOf(desk, NOTICE, 'ratio derivation { source } lastCumDate')).toEqual({
    ratio: '1.01142264',
    derivation: { source: 'CONFIRMED' },
    lastCumDate: CUM,
  });
});

test('all 130 published strikes are reproduced, as calls and as puts', async () => {
  const cells = publishedCells('tomtom-2019-published.csv');
  expect(new Set(cells).size).toBe(130);
  expect(await ledgerCells(desk, EX, NEW)).toEqual(callsAndPuts(cells));
});

test('no published figure was booked in place of a computed one', async () => {
  const { overrides, series } = await adjustmentOf(
    desk,
    NOTICE,
    'overrides { name } series(first: 1000) { nodes { overrides { name } } }',
  );
  expect([overrides, ...series.nodes.map((s) => s.overrides)].flat()).toEqual([]);
});

test('every series moves to its O-class, with a lot of 99 and the new ISIN', async () => {
  const line = (s) => `${s.code} ${s.isin} x${s.lotSize} v${s.version}`;
  expect(await seriesLines(desk, CUM, { isin: NEW }, line)).toEqual(
    ['4TT', '5TT', 'TTM'].map((c) => `${c} ${OLD} x100 v0`),
  );
  expect(await seriesLines(desk, EX, { isin: OLD }, line)).toEqual(
    ['4OT', '5OT', 'TTO'].map((c) => `${c} ${NEW} x99 v0`),
  );
});

test('positions move with their series', async () => {
  expect(await desk.positions(EX, { isin: NEW, member: 'SOUTH' })).toEqual([
    'SOUTH-HOUSE 4OT 7.28 x99 5/0',
    'SOUTH-HOUSE 5OT 7.59 x99 0/8',
    'SOUTH-HOUSE TTO 7.08 x99 0/10',
    'SOUTH-HOUSE TTO 8.09 x99 0/25',
  ]);
});

test('the old codes are relisted with a lot of 100, and the O-classes take no new series', async () => {
  expect(await contractLines(desk, EX, { venue, isin: NEW })).toEqual([
    '4OT x99 closed',
    '4TT x100',
    '5OT x99 closed',
    '5TT x100',
    'TTM x100',
    'TTO x99 closed',
  ]);
  const input = [{ venue, code: 'TTO', expiry: '2019-12-20', right: 'CALL', strike: '20', listedOn: EX }];
  expect((await desk.refusal('seriesCreate', { input })).code).toBe('CLOSED_FOR_NEW_SERIES');
});

test('longs pay 0.13084136 times the settlement price', async () => {
  const { series } = await adjustmentOf(desk, NOTICE, 'series(first: 1000) { nodes { equalisationFactor } }');
  expect(new Set(series.nodes.map((s) => s.equalisationFactor))).toEqual(new Set(['0.13084136']));
  // At a price of 1.00 that is 0.13 a contract, on 10.
  expect(await desk.cash({ isin: NEW, expiry: '2019-12-20' })).toEqual([
    'NORTH-HOUSE EQUALISATION -1.30 EUR',
    'SOUTH-HOUSE EQUALISATION 1.30 EUR',
  ]);
});

test('orders are cancelled after the last cum session', async () => {
  expect(await orderLines(desk, EX, { venue, isin: NEW })).toEqual(
    ['4TT', '5TT', 'TTM'].map((code) => `${code} CANCELLED ${CUM} ${NOTICE}`),
  );
});

test('a position opened under the old ISIN and reduced under the new has one history', async () => {
  const [{ history }] = await desk.all(
    'positions',
    { asOf: '2019-06-03', filter: { member: 'NORTH', isin: NEW } },
    'history { nodes { cause series { code isin } balance { net } } }',
  );
  const trades = history.nodes.filter(({ cause }) => cause === 'TRADE');
  expect(trades.map((e) => `${e.series.code} ${e.series.isin} ${e.balance.net}`)).toEqual([
    `TTM ${OLD} 10`,
    `TTO ${NEW} 6`,
  ]);
});

test('the series that expired in 2009 are left alone', async () => {
  const { series } = await adjustmentOf(desk, NOTICE, 'series { totalCount }');
  expect(series.totalCount).toBe(260);
  const expired = await desk.all(
    'series',
    { asOf: '2009-12-17', filter: { venue } },
    'permanentId code strike lotSize',
  );
  expect(expired).toHaveLength(12);
  for (const { permanentId, ...terms } of expired) {
    const later = await desk.query(
      'seriesByRef',
      { series: { permanentId }, asOf: EX },
      'code strike lotSize adjustedBy { noticeRef }',
    );
    expect(later).toEqual({ ...terms, adjustedBy: { noticeRef: 'CA/2009/239/A' } });
  }
});
