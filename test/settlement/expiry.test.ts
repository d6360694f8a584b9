import { afterAll, expect, test } from 'vitest';
import { DIVIDEND, EXPIRY, listBusyCompany, listCompany } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
afterAll(() => desk.expectIntact());
const EVE = '2024-06-20';

test('options lapse and futures get their final settlement, once, on their own expiry', async () => {
  const co = await listBusyCompany(desk, 'XA');
  const september = co.call('10', { expiry: '2024-09-20' });
  await co.list(september);
  await co.post({ series: september, quantity: 1 });
  await desk.apply(co.details);
  await co.price(co.future, '9', EVE);
  const args = { venue: co.venue, isin: co.isin, date: '2024-06-28' };
  expect(await desk.refusals('expiryBook', args)).toMatchObject([{ code: 'MISSING_PRICE' }]);
  await co.price(co.future, '9.2', EXPIRY);

  expect([await desk.count('expiryBook', args), await desk.count('expiryBook', args)]).toEqual([3, 0]);
  expect(await co.positions(EVE, { member: 'A' })).toHaveLength(5);
  expect(await co.positions(EXPIRY, { member: 'A' })).toEqual(['A1 XAC 9.5 x100 1/0', 'A1 XAO 9.5 x5 1/0']);
  // 3 x 105 x (9.2 - 9).
  expect(await co.cash({ kind: 'FINAL_SETTLEMENT' })).toEqual([
    'A1 FINAL_SETTLEMENT 63.00 EUR',
    'B1 FINAL_SETTLEMENT -63.00 EUR',
  ]);
  expect(await desk.count('variationMarginBook', { ...args, date: EXPIRY })).toBe(0);
});

test('margin already booked for the last day is not paid again', async () => {
  const co = await listCompany(desk, 'XM');
  const future = await co.listFuture('XM6');
  await co.post({ series: future, tradeDate: EXPIRY, quantity: 1, price: '9' });
  await co.price(future, '9.2', EXPIRY);
  for (const field of ['variationMarginBook', 'expiryBook'])
    await desk.must(field, { venue: co.venue, isin: co.isin, date: EXPIRY });
  expect(await co.cash({ member: 'A' })).toEqual(['A1 VARIATION_MARGIN 20.00 EUR']);
});

test('an expiry waits for its day and for announced actions, and then nothing can be booked into it', async () => {
  const co = await listCompany(desk, 'XF');
  await co.post({});
  const args = { venue: co.venue, isin: co.isin, date: EXPIRY };
  const code = async (field: string, given: object) => (await desk.refusal(field, given)).code;
  expect(await code('expiryBook', { ...args, date: '2999-01-04' })).toBe('INVALID');
  const id = await desk.announce(co.notice(DIVIDEND));
  expect(await code('expiryBook', args)).toBe('CONFLICT');
  await desk.must('corporateActionCancel', { id });
  await desk.must('expiryBook', args);

  const exercise = { reference: 'XF-x', date: EXPIRY, series: co.call(), holder: 'A1', quantity: 1 };
  expect(await code('tradesPost', { input: [co.trade()] })).toBe('LATER_ACTIVITY');
  expect(await code('tradeCancel', { reference: 'XF-1', reason: 'Illustrative' })).toBe('LATER_ACTIVITY');
  expect(await code('exercisePost', { input: exercise })).toBe('LATER_ACTIVITY');
  expect(await code('corporateActionApply', { id: await desk.announce(co.notice(DIVIDEND)) })).toBe('LATER_ACTIVITY');
});
