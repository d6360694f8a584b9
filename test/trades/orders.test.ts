import { expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, EXPIRY, listCompany, TRADED } from '../support/company.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();

async function openRegister(code: string) {
  const company = await listCompany(desk, code);
  const order = (name: string, fields = {}) => {
    const terms = { date: TRADED, series: company.call(), account: 'A1', side: 'BUY', quantity: 5 };
    return { reference: `${code}-${name}`, ...terms, ...fields };
  };
  return {
    ...company,
    order,
    record: (...input: object[]) => desk.count('ordersRecord', { input }),
    cancel: (name: string, date: string) => desk.count('ordersCancel', { references: [`${code}-${name}`], date }),
    async states(asOf: string, filter = {}) {
      const args = { asOf, filter: { isin: company.isin, ...filter } };
      const orders = await desk.all('orders', args, 'reference status cancelledOn cancelledBy { noticeRef }');
      return orders.map((o) => [o.reference, o.status, o.cancelledOn, o.cancelledBy?.noticeRef].join(' ').trim());
    },
  };
}

test('orders are recorded once, and never match', async () => {
  const { order, record, isin, positions } = await openRegister('REC');
  const input = [order('a', { price: '2' }), order('b', { account: 'B1', side: 'SELL' })];
  expect([await record(...input), await desk.withoutWriting(() => record(...input))]).toEqual([2, 0]);
  expect(await desk.all('orders', { asOf: CUM, filter: { isin } }, 'account { code } side quantity price')).toEqual([
    { account: { code: 'A1' }, side: 'BUY', quantity: 5, price: '2' },
    { account: { code: 'B1' }, side: 'SELL', quantity: 5, price: null },
  ]);
  expect(await positions()).toEqual([]);
  expect(await desk.refusals('ordersRecord', { input: [order('a', { price: '3' })] })).toEqual([
    userError(
      'CONFLICT',
      'input.0.reference',
      'The reference "REC-a" already names an order with another price. Use a new one.',
    ),
  ]);
});

test('an order rests until it is cancelled or its series expires', async () => {
  const { order, record, cancel, states } = await openRegister('LIF');
  await record(order('a'), order('b'));
  expect(await cancel('a', CUM)).toBe(1);
  expect(await states('2024-02-29')).toEqual([]);
  expect(await states(TRADED)).toEqual(['LIF-a RESTING', 'LIF-b RESTING']);
  expect(await states(EXPIRY)).toEqual([`LIF-a CANCELLED ${CUM}`, 'LIF-b RESTING']);
  expect(await states('2024-06-22', { status: 'EXPIRED' })).toEqual(['LIF-b EXPIRED']);
});

test('cancelling what no longer rests writes nothing', async () => {
  const { order, record, cancel } = await openRegister('NOP');
  await record(order('a'), order('b'));
  await cancel('a', CUM);
  expect(await desk.withoutWriting(() => cancel('a', EX))).toBe(0);
  expect(await desk.withoutWriting(() => cancel('b', '2024-06-24'))).toBe(0);
});

test('cancelling an unknown order, or one not yet placed, is refused', async () => {
  const { order, record } = await openRegister('BAD');
  await record(order('a'), order('b', { date: EX }));
  expect(await desk.refusals('ordersCancel', { references: ['BAD-a', 'BAD-b', 'BAD-c'], date: CUM })).toEqual([
    userError('INVALID', 'date', `The order "BAD-b" was placed on ${EX}, after ${CUM}.`),
    userError('NOT_FOUND', 'references.2', 'There is no order "BAD-c".'),
  ]);
});

test('an action cancels what rests in its contracts after the last cum session, even if recorded late', async () => {
  const { order, record, cancel, states, notice, call } = await openRegister('ACT');
  const other = await openRegister('FAR');
  await record(order('resting'), order('gone'), other.order('a'));
  await cancel('gone', TRADED);
  const actionId = await desk.apply(notice(DIVIDEND));
  await record(order('late'), order('new', { date: EX, series: call('9.5') }));

  expect(await states(TRADED, { status: 'RESTING' })).toEqual(['ACT-resting RESTING', 'ACT-late RESTING']);
  expect(await states(EX)).toEqual([
    `ACT-resting CANCELLED ${CUM} N-ACT`,
    `ACT-gone CANCELLED ${TRADED}`,
    `ACT-late CANCELLED ${CUM} N-ACT`,
    'ACT-new RESTING',
  ]);
  expect(await states(EX, { actionId })).toHaveLength(2);
  expect(await other.states(EX)).toEqual(['FAR-a RESTING']);
});
