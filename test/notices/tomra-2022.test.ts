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
const [NOTICE, CUM, EX] = ['CA220526DE', '2022-05-26', '2022-05-27'];
const [OLD, NEW] = ['NO0005668905', 'NO0012470089'];

test('one share becomes two, after the session that the notice names', async () => {
  expect(await adjustmentOf(desk, NOTICE, 'ratio derivation { source } lastCumDate')).toEqual({
    ratio: '0.5',
    derivation: { source: 'CONFIRMED' },
    lastCumDate: CUM,
  });
});

test('all 116 published strikes are reproduced, and the 22 whose expiry is inferred', async () => {
  const cells = publishedCells('tomra-2022-published.csv');
  const inferred = publishedCells('tomra-2022-published-inferred.csv');
  expect([new Set(cells).size, new Set(inferred).size]).toEqual([116, 22]);
  // 196.165 exactly, which half-even rounding would take down.
  expect(cells).toContain('TOM,2022-06,392.33,196.17');
  expect(await ledgerCells(desk, EX, NEW)).toEqual(callsAndPuts([...cells, ...inferred]));
});

test('lots stay 101 in two expiries and 100 in the rest', async () => {
  expect(await seriesLines(desk, EX, { code: 'TOM' }, (s) => `${s.expiry.slice(0, 7)} x${s.lotSize}`)).toEqual([
    '2022-06 x101',
    '2022-07 x101',
    '2022-08 x100',
    '2022-09 x100',
    '2022-12 x100',
    '2023-03 x100',
  ]);
});

test('positions are doubled with no cash, and the new 357.56 is not the old', async () => {
  const filter = { isin: OLD, member: 'SOUTH' };
  expect(await desk.positions(CUM, filter)).toEqual([
    'SOUTH-HOUSE TOM 357.56 x101 0/3',
    'SOUTH-HOUSE TOM 392.33 x101 0/10',
    'SOUTH-HOUSE TOM 715.12 x101 0/1',
  ]);
  expect(await desk.positions(EX, filter)).toEqual([
    'SOUTH-HOUSE TOM 178.78 x101 0/6',
    'SOUTH-HOUSE TOM 196.17 x101 0/20',
    'SOUTH-HOUSE TOM 357.56 x101 0/2',
  ]);
  expect(await desk.positions(EX, { isin: NEW, member: 'NORTH' })).toEqual([
    'NORTH-CLIENT TOM 170 x100 0/14',
    'NORTH-HOUSE TOM 196.17 x101 20/0',
  ]);
  expect(await desk.cash({ isin: NEW })).toEqual([]);
});

test('every contract follows the new ISIN under its own code', async () => {
  const line = (s) => `${s.code} ${s.isin}`;
  expect(await seriesLines(desk, CUM, { isin: NEW }, line)).toEqual([`TM6 ${OLD}`, `TM7 ${OLD}`, `TOM ${OLD}`]);
  expect(await seriesLines(desk, EX, { isin: OLD }, line)).toEqual([`TM6 ${NEW}`, `TM7 ${NEW}`, `TOM ${NEW}`]);
  expect(await contractLines(desk, EX, { isin: NEW })).toEqual(['TM6 x100', 'TM7 x100', 'TOM x100']);
});

test.each(['TM6', 'TM7'])('%s has no open interest, so it is only redesignated', async (code) => {
  const fields = 'treatment positionMultiplier referencePrice after { lotSize }';
  const { series } = await adjustmentOf(desk, NOTICE, `series(code: "${code}") { nodes { ${fields} } }`);
  expect(series.nodes).toEqual([
    { treatment: 'NO_OPEN_INTEREST', positionMultiplier: 1, referencePrice: null, after: { lotSize: '100' } },
  ]);
});

test('orders in options and futures are cancelled after the last cum session', async () => {
  expect(await orderLines(desk, '2022-05-25', { isin: OLD })).toEqual(['TM6 RESTING', 'TOM RESTING']);
  expect(await orderLines(desk, EX, { isin: OLD })).toEqual(
    ['TM6', 'TOM'].map((code) => `${code} CANCELLED ${CUM} ${NOTICE}`),
  );
});
