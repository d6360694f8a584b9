import { afterAll, expect, test } from 'vitest';
import { now } from '../history/support.js';
import { CUM, DIVIDEND, EX, EXPIRY, listBusyCompany, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';
import { dividendOf, reason } from './support.js';

const desk = await sharedDesk();
afterAll(() => desk.expectIntact());
const correct = (id: string, input: object, args = {}) =>
  desk.must('corporateActionCorrect', { id, input, reason, ...args });

test("Eurex's lot of 119 becomes 118 after a day's trading, and the equalisation changes sign", async () => {
  // The ratio and both lots are the exchange's, of March 2026. All else is illustrative.
  const [cum, ex] = ['2026-03-16', '2026-03-17'];
  const co = await listCompany(desk, 'EX', { venue: 'EUREX' });
  const call = co.call('10', { expiry: '2026-06-19' });
  await co.list(call);
  await co.post({ series: call });
  await co.price(call, '2.5', cum);
  const notice = co.notice({ type: 'SPECIAL_DIVIDEND', effectiveDate: ex, ratio: '0.84388186' });
  const id = await desk.apply({ ...notice, contracts: [{ code: 'EX', adjustedLotSize: '119' }] });
  await co.post({ tradeDate: ex, series: { ...call, strike: '8.44' }, buyer: 'C1', quantity: 4 });
  const then = await now();
  await correct(id, notice);

  expect(await co.positions(ex)).toEqual(['A1 EX 8.44 x118 10/0', 'B1 EX 8.44 x118 0/14', 'C1 EX 8.44 x118 4/0']);
  expect(await desk.positions(ex, { code: 'EX', member: 'C' }, then)).toEqual(['C1 EX 8.44 x119 4/0']);
  // 10 x 2.5 x (119 R - 100) = 10.5485 was paid; 10 x 2.5 x (118 R - 100) = -10.5485 is due. C1 bought ex.
  expect(await co.cash()).toEqual([
    'A1 EQUALISATION -10.55 EUR',
    'A1 EQUALISATION 21.10 EUR',
    'B1 EQUALISATION -21.10 EUR',
    'B1 EQUALISATION 10.55 EUR',
  ]);
  const series = await desk.query('seriesByRef', { series: call, asOf: cum }, 'history { lotSize version }');
  expect(series.history).toEqual([
    { lotSize: '100', version: 0 },
    { lotSize: '118', version: 1 },
  ]);
  await desk.withoutWriting(() => correct(id, notice));
});

test('margin and an O-class that has traded follow the new figures, as the preview says', async () => {
  const co = await listBusyCompany(desk, 'MG');
  const id = await desk.apply(co.details);
  await co.post({ tradeDate: EX, series: co.call('9.5', { code: 'MGO' }), quantity: 1 });
  await co.price(co.future, '9.7', EX);
  await desk.must('variationMarginBook', { venue: co.venue, isin: co.isin, date: EX });
  const input = { ...co.details, ...dividendOf('1') };
  const { planHash } = await desk.query('corporateActionCorrectionPreview', { id, input }, 'planHash');
  await correct(id, input, { planHash });

  expect(await co.positions(EX, { member: 'A' })).toEqual([
    'A1 MG6 x111 3/0',
    'A1 MGC 9 x100 10/0',
    'A1 MGO 9 x11 11/0',
  ]);
  // Equalisation goes from 10 x 0.50 to 10 x 0.20; margin from 3 x 105 x (9.7 - 9.69) to 3 x 111 x (9.7 - 9.18) = 173.16.
  expect(await co.cash({ member: 'A' })).toEqual([
    'A1 EQUALISATION -3.00 EUR',
    'A1 EQUALISATION 5.00 EUR',
    'A1 VARIATION_MARGIN 170.01 EUR',
    'A1 VARIATION_MARGIN 3.15 EUR',
  ]);
});

test('an O-class comes and goes beside a standard series that has traded since', async () => {
  const co = await listCompany(desk, 'OC');
  await co.post({});
  const notice = (amount: string) =>
    co.notice({ ...dividendOf(amount), contracts: [{ code: 'OC', adjustedCode: 'OCO' }] });
  const id = await desk.apply(notice('0.01'));
  await co.post({ tradeDate: EX, series: co.call('9.99'), quantity: 2 });

  await correct(id, notice('0.5'));
  expect(await co.positions(EX, { member: 'A' })).toEqual(['A1 OC 9.5 x100 12/0', 'A1 OCO 9.5 x5 10/0']);
  await correct(id, notice('0.01'));
  expect(await co.positions(EX, { member: 'A' })).toEqual(['A1 OC 9.99 x100 12/0']);
  expect(await desk.all('contracts', { filter: { isin: co.isin } }, 'code')).toEqual([{ code: 'OC' }]);
});

test('a multiplier and a date can be corrected while nothing has traded', async () => {
  const co = await listCompany(desk, 'MD');
  await co.post({});
  const id = await desk.apply(co.notice(split('1', '2')));
  await correct(id, co.notice({ ...split('1', '4'), effectiveDate: '2024-03-07' }));
  expect(await co.positions('2024-03-06', { member: 'A' })).toEqual(['A1 MD 10 x100 10/0']);
  expect(await co.positions('2024-03-07', { member: 'A' })).toEqual(['A1 MD 2.5 x100 40/0']);
});

test('an expiry since is no obstacle to other figures: the final settlement is rebooked', async () => {
  const co = await listCompany(desk, 'XP');
  const future = await co.listFuture('XP6');
  await co.post({}, { series: future, quantity: 1 });
  await co.price(co.call(), '2', '2024-06-20');
  await co.price(future, '10', '2024-06-20');
  const id = await desk.apply(co.notice({ ...DIVIDEND, effectiveDate: EXPIRY }));
  await co.price(future, '9.6', EXPIRY);
  await desk.must('expiryBook', { venue: co.venue, isin: co.isin, date: EXPIRY });
  await correct(id, co.notice({ ...dividendOf('1'), effectiveDate: EXPIRY }));

  // From 105 x (9.6 - 9.5) to 111 x (9.6 - 9) = 66.60.
  expect(await co.cash({ member: 'A' })).toEqual([
    'A1 EQUALISATION -3.00 EUR',
    'A1 EQUALISATION 5.00 EUR',
    'A1 FINAL_SETTLEMENT 10.50 EUR',
    'A1 FINAL_SETTLEMENT 56.10 EUR',
  ]);
  expect(await co.positions(EXPIRY)).toEqual([]);
});

test('equalisation published after the action survives every correction that leaves its rounding alone', async () => {
  const co = await listCompany(desk, 'PB');
  await co.post({});
  const id = await desk.apply(co.notice(DIVIDEND));
  await desk.must('equalisationBook', { actionId: id, amounts: [{ code: 'PB', equalisation: '-0.51' }] });
  await correct(id, co.notice({ ...DIVIDEND, noticeRef: 'PB-2' }));
  await correct(id, co.notice({ ...DIVIDEND, noticeRef: 'PB-3' }));
  await co.price(co.call(), '2', CUM);
  expect(await co.cash({ member: 'A' })).toEqual(['A1 EQUALISATION 5.10 EUR']);
});

test("figures booked from the exchange's table are not lost because a correction leaves the table out", async () => {
  const co = await listCompany(desk, 'TB');
  await co.post({});
  const id = await desk.announce(co.notice({ ...DIVIDEND, publishedTable: [{ code: 'TB', adjustedStrike: '9.51' }] }));
  await desk.must('corporateActionApply', { id, onDifference: 'USE_PUBLISHED' });
  const input = co.notice({ ...DIVIDEND, newIsin: co.newIsin });
  expect((await desk.refusal('corporateActionCorrect', { id, input, reason })).code).toBe('PUBLISHED_DIFFERENCE');

  await correct(id, input, { onDifference: 'USE_PUBLISHED' });
  expect(await co.positions(EX, { member: 'A' })).toEqual(['A1 TB 9.51 x105 10/0']);
  await correct(id, { ...input, publishedTable: [] });
  expect(await co.positions(EX, { member: 'A' })).toEqual(['A1 TB 9.5 x105 10/0']);
});

test('an action that was missed until after a margin run is applied with a ratio of 1, then corrected', async () => {
  const co = await listCompany(desk, 'MS');
  const future = await co.listFuture('MS6');
  await co.post({ series: future, quantity: 1 });
  await co.price(future, '10');
  await co.price(future, '9.6', EX);
  await desk.must('variationMarginBook', { venue: co.venue, isin: co.isin, date: EX });
  await correct(await desk.apply(co.notice({ type: 'SPECIAL_DIVIDEND', ratio: '1' })), co.notice(DIVIDEND));
  // From 100 x (9.6 - 10) to 105 x (9.6 - 9.5) = 10.50.
  expect(await co.cash({ member: 'A' })).toEqual(['A1 VARIATION_MARGIN -40.00 EUR', 'A1 VARIATION_MARGIN 50.50 EUR']);
});

test('the same notice again books what has changed in its plan, and then nothing more', async () => {
  const co = await listCompany(desk, 'SN', { venue: 'EUREX' });
  const future = await co.listFuture('SN6');
  await co.post({ series: future, reference: 'SN-only' });
  const notice = co.notice(DIVIDEND);
  const id = await desk.apply(notice);
  const lot = async () => (await desk.query('seriesByRef', { series: future, asOf: EX }, 'lotSize')).lotSize;
  await desk.must('tradeCancel', { reference: 'SN-only', reason });
  expect(await lot()).toBe('105.2632');

  await correct(id, notice);
  expect(await lot()).toBe('100');
  await desk.withoutWriting(() => correct(id, notice));
});

test('the same notice books the new last cum day once the calendar makes its table agree', async () => {
  const co = await listCompany(desk, 'SC', { venue: 'EURONEXT_LISBON' });
  const future = await co.listFuture('SC6');
  await co.post({ series: future });
  await co.price(future, '10', '2024-03-01');
  const setCum = (open: boolean) => desk.must('businessDaysSet', { venue: co.venue, input: [{ date: CUM, open }] });
  await setCum(false);
  // 12 x 0.95, from the price of the day that the calendar has wrong.
  const notice = co.notice({ ...DIVIDEND, publishedTable: [{ code: 'SC6', referencePrice: '11.4' }] });
  const id = await desk.announce(notice);
  await desk.must('corporateActionApply', { id, onDifference: 'USE_PUBLISHED' });
  await setCum(true);
  await co.price(future, '12');

  await correct(id, notice);
  const { adjustment } = await desk.query('corporateAction', { id }, 'adjustment { lastCumDate }');
  expect(adjustment).toEqual({ lastCumDate: CUM });
});
