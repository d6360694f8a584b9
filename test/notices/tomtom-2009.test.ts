import { expect, test } from 'vitest';
import { sharedExamples } from '../examples/support.js';
import { adjustmentOf, contractLines, orderLines, seriesLines } from './support.js';

// At the illustrative close of 7.50: E = 3.29 / 2.6 and R = (7.50 - E) / 7.50 = 0.83128205.
// The lot is 100 / R = 120.2961, and the strikes 6, 7 and 8 become 4.9877, 5.8190 and 6.6503.
const desk = sharedExamples();
const [CUM, EX] = ['2009-07-02', '2009-07-03'];
const isin = 'NL0000387058';
const amsterdam = { venue: 'EURONEXT_AMSTERDAM', isin };
const eurex = { venue: 'EUREX', isin };
const terms = (s) => `${s.code} ${s.strike} x${s.lotSize} v${s.version}`;

test.each(['CA/2009/239/A', '130/09'])('%s gives the ratio, keeps the ISIN and equalises nothing', async (notice) => {
  expect(await adjustmentOf(desk, notice, 'ratio lastCumDate isinAfter pendingEqualisations')).toEqual({
    ratio: '0.83128205',
    lastCumDate: CUM,
    isinAfter: isin,
    pendingEqualisations: 0,
  });
  expect(await desk.cash({ isin, to: EX })).toEqual([]);
});

test('Amsterdam divides each contract into TTM 100 and TMO 20', async () => {
  expect(await seriesLines(desk, EX, amsterdam, terms)).toEqual([
    'TMO 4.99 x20 v0',
    'TMO 5.82 x20 v0',
    'TMO 6.65 x20 v0',
    'TTM 4.99 x100 v0',
    'TTM 5.82 x100 v0',
    'TTM 6.65 x100 v0',
  ]);
  expect(await contractLines(desk, EX, amsterdam)).toEqual(['TMO x20 closed', 'TTM x100']);
  expect(await desk.positions(EX, { ...amsterdam, member: 'NORTH' })).toEqual([
    'NORTH-HOUSE TMO 4.99 x20 10/0',
    'NORTH-HOUSE TTM 4.99 x100 10/0',
  ]);
});

test('Eurex gives a lot of 120.2961 and version 1, and a new series has 100 and version 0', async () => {
  expect(await seriesLines(desk, EX, eurex, terms)).toEqual([
    'OEM 4.99 x120.2961 v1',
    'OEM 5.82 x120.2961 v1',
    'OEM 6 x100 v0',
    'OEM 6.65 x120.2961 v1',
  ]);
  expect(await desk.positions(EX, { ...eurex, member: 'NORTH' })).toEqual(['NORTH-HOUSE OEM 4.99 x120.2961 10/0']);
});

test('Eurex deletes orders after the last cum session', async () => {
  expect(await orderLines(desk, EX, eurex)).toEqual([`OEM CANCELLED ${CUM} 130/09`]);
});

test('Eurex pays the fraction of a lot in cash on exercise', async () => {
  // Two calls with the share at 8: 2 x 0.2961 x (8 - 4.99), and 240 shares at 4.99.
  expect(await desk.cash({ ...eurex, member: 'NORTH' })).toEqual([
    'NORTH-HOUSE EXERCISE 1.78 EUR',
    'NORTH-HOUSE STRIKE_PAYMENT -1197.60 EUR',
  ]);
});
