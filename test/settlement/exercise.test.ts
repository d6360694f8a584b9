import { afterAll, expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
afterAll(() => desk.expectIntact());

let exercises = 0;
const inputOf = (series: object, fields = {}) => ({
  input: { reference: `X${++exercises}`, date: EX, series, holder: 'A1', writer: 'B1', quantity: 4, ...fields },
});
const exercise = async (args: object) =>
  (await desk.must('exercisePost', args, 'exercise { shares strikeAmount fractionCash settlementCash }')).exercise;
const refusal = async (args: object) => (await desk.refusal('exercisePost', args)).code;

test('a whole lot delivers shares against the strike, once by its reference', async () => {
  const co = await listCompany(desk, 'WL');
  await co.post({});
  const args = inputOf(co.call());
  const delivered = { shares: '400', strikeAmount: '-4000.00', fractionCash: '0.00', settlementCash: '0.00' };
  expect(await exercise(args)).toEqual(delivered);
  expect(await desk.withoutWriting(() => exercise(args))).toEqual(delivered);
  expect(await refusal({ input: { ...args.input, quantity: 5 } })).toBe('CONFLICT');

  expect(await co.positions()).toEqual(['A1 WL 10 x100 6/0', 'B1 WL 10 x100 0/6']);
  expect(await co.cash()).toEqual(['A1 STRIKE_PAYMENT -4000.00 EUR', 'B1 STRIKE_PAYMENT 4000.00 EUR']);
  expect(await refusal(inputOf(co.call(), { quantity: 7 }))).toBe('INSUFFICIENT_POSITION');
  expect(await refusal(inputOf(co.call(), { writer: 'C1' }))).toBe('INSUFFICIENT_POSITION');
  expect(await refusal(inputOf(co.call(), { holder: 'CCP', writer: undefined }))).toBe('INVALID');
  expect(await refusal(inputOf(co.call(), { date: '2024-06-24' }))).toBe('INVALID');
  expect(await refusal(inputOf(await co.listFuture('WL6')))).toBe('INVALID');
});

test('each contract of a fractional lot delivers its whole shares, and cash for the fraction', async () => {
  const co = await listCompany(desk, 'FL', { venue: 'EUREX' });
  const put = { right: 'PUT' };
  await co.list(co.call('10', put));
  await co.post({}, { series: co.call('10', put) });
  await desk.apply(co.notice(DIVIDEND));
  expect(await refusal(inputOf(co.call('9.5')))).toBe('MISSING_PRICE');

  // The lot is 105.2632, so four contracts deliver 420 shares, not 421. 4 x 0.2632 x (12 - 9.5) = 2.632.
  expect(await exercise(inputOf(co.call('9.5'), { sharePrice: '12' }))).toEqual({
    shares: '420',
    strikeAmount: '-3990.00',
    fractionCash: '2.63',
    settlementCash: '0.00',
  });
  // 4 x 0.2632 x (9.5 - 8) = 1.5792.
  expect(await exercise(inputOf(co.call('9.5', put), { sharePrice: '8' }))).toMatchObject({
    strikeAmount: '3990.00',
    fractionCash: '1.58',
  });
  expect(await co.cash({ kind: 'EXERCISE', member: 'B' })).toEqual(['B1 EXERCISE -1.58 EUR', 'B1 EXERCISE -2.63 EUR']);
});

test.each([
  // 4 x 100 x (12.34567 - 10) = 938.268.
  ['EUR', '938.27', '0.00'],
  ['JPY', '938', '0'],
  ['GBX', '938', '0'],
])('a cash-settled option in %s pays the difference and delivers nothing', async (currency, amount, zero) => {
  const co = await listCompany(desk, `P${currency}`);
  await desk.must('contractCreate', { input: co.contract({ code: currency, currency, settlement: 'CASH' }) });
  const series = co.call('10', { code: currency });
  await co.list(series);
  await co.post({ series, seller: undefined });
  expect(await refusal(inputOf(series, { writer: undefined, sharePrice: '9' }))).toBe('INVALID');

  expect(await exercise(inputOf(series, { writer: undefined, sharePrice: '12.34567' }))).toEqual({
    shares: '0',
    strikeAmount: zero,
    fractionCash: zero,
    settlementCash: amount,
  });
  expect(await co.cash()).toEqual([`A1 EXERCISE ${amount} ${currency}`, `CCP EXERCISE -${amount} ${currency}`]);
});

test('a late exercise delivers under the terms of its day, and those contracts are not adjusted', async () => {
  const co = await listCompany(desk, 'LE');
  await co.post({});
  const id = await desk.announce(co.notice(split('1', '2')));
  expect(await refusal(inputOf(co.call()))).toBe('CONFLICT');
  await desk.must('corporateActionApply', { id });

  expect(await exercise(inputOf(co.call(), { date: CUM }))).toMatchObject({ shares: '400', strikeAmount: '-4000.00' });
  expect(await co.positions()).toEqual(['A1 LE 5 x100 12/0', 'B1 LE 5 x100 0/12']);
});

test("equalisation is rounded to its contract's currency too", async () => {
  const co = await listCompany(desk, 'EQ', { venue: 'ICE_FUTURES_EUROPE' });
  await desk.must('contractCreate', { input: co.contract({ code: 'EQX', currency: 'GBX' }) });
  const series = co.call('500', { code: 'EQX' });
  await co.list(series);
  await co.post({ series });
  await co.price(series, '42.5');
  await desk.apply(co.notice(DIVIDEND));
  // 42.5 x -0.25 = -10.625, so 11 pence a contract.
  expect(await co.cash()).toEqual(['A1 EQUALISATION 110 GBX', 'B1 EQUALISATION -110 GBX']);
});
