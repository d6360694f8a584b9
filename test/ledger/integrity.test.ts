import { expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, listCompany } from '../support/company.js';
import { openDesk } from '../support/desk.js';

const account = (code: string) => `account_id = (SELECT id FROM account WHERE code = '${code}')`;

test('integrity reports what is corrupted behind its back', async () => {
  const desk = await openDesk();
  const co = await listCompany(desk, 'ABC');
  const future = await co.listFuture('AB6');
  await co.post({}, { series: future, tradeDate: CUM, price: '9' });
  await co.price(co.call(), '2');
  await co.price(future, '10');
  await desk.must('variationMarginBook', { venue: co.venue, date: CUM });
  await desk.apply(co.notice(DIVIDEND));
  await desk.expectIntact();

  /** The problems while one column is off by one. The journal's guards are lifted for the test's own session. */
  async function problemsWith(table: string, column: string, where: string) {
    const shift = (by: number) =>
      desk.server.sql(
        `SET session_replication_role = replica; UPDATE ${table} SET ${column} = ${column} + ${by} WHERE ${where}`,
      );
    await shift(1);
    const { ok, problems } = await desk.query('integrity', {}, 'ok problems');
    await shift(-1);
    expect(ok).toBe(false);
    return problems;
  }
  const option = `series_id = 1 AND ${account('A1')}`;
  expect(await problemsWith('position', 'long', option)).toContain(
    'The balance of A1 in series 1 is 11 long and 0 short, but its entries sum to 10 and 0.',
  );
  expect(await problemsWith('position_entry', 'long', option)).toEqual(
    expect.arrayContaining([
      'Longs and shorts in series 1 differ by 1 on 2024-03-01.',
      'The entries of trade ABC-1 do not match it.',
    ]),
  );
  expect(await problemsWith('cash_entry', 'amount', option)).toEqual([
    expect.stringMatching(/^The cash of transaction \d+ sums to 1.00 EUR.$/),
    `The cash of N-ABC (action 1, effective ${EX}) is off by -1.00 for A1 in series 1.`,
  ]);
  expect(await problemsWith('settlement_price', 'price', 'series_id = 2')).toEqual([
    `The margin for ${CUM} is off by 1000.00 for A1 in series 2.`,
    `The margin for ${CUM} is off by -1000.00 for B1 in series 2.`,
  ]);
  await desk.expectIntact();
});
