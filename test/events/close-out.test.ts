import { expect, test } from 'vitest';
import { CUM, EX, openMarket, OTHER } from './market.js';

test.each(['CASH_OFFER', 'DELISTING'])(
  '%s closes options and futures, and is traded into late, corrected and reversed',
  async (type) => {
    const market = await openMarket('EUREX');
    const [call, put] = [await market.option('ABC', '10'), await market.option('ABC', '10', { right: 'PUT' })];
    const future = await market.future('ABCF');
    for (const series of [call, put, future]) await market.trade(series, 10);
    await market.price(future, '11.9');
    const notice = (callValue: string) => ({
      type,
      seriesOverrides: [
        { code: 'ABC', right: 'CALL', fairValue: callValue },
        { code: 'ABC', right: 'PUT', fairValue: '0' },
        { code: 'ABCF', fairValue: '12.05' },
      ],
    });

    // The call: 10 x 100 x 2.10. The future: 10 x 100 x (12.05 - 11.90).
    const id = await market.act(notice('2.1'));
    expect(await market.cash({ member: 'A' })).toEqual(['A1 CLOSE_OUT 150.00 EUR', 'A1 CLOSE_OUT 2100.00 EUR']);
    expect(await market.cash({ member: 'B' })).toEqual(['B1 CLOSE_OUT -150.00 EUR', 'B1 CLOSE_OUT -2100.00 EUR']);
    expect([await market.positions(EX), await market.contracts()]).toEqual([[], []]);
    expect(await market.held(CUM)).toHaveLength(3);
    expect((await market.refusal('tradesPost', market.tradeOf(call, 1, { tradeDate: EX }))).message).toMatch(/closed/);

    await market.trade(call, 2, { buyer: 'C1' });
    await market.correct(id, notice('2.2'));
    expect([await market.positions(EX), await market.amounts('C1')]).toEqual([[], ['420.00', '20.00']]);
    await market.expectIntact();

    await market.reverse(id);
    expect([await market.held(EX, 'C1'), await market.amounts('C1')]).toEqual([
      ['ABC 10 x100 2/0'],
      ['420.00', '20.00', '-440.00'],
    ]);
    expect(await market.held()).toEqual(['ABC 10 x100 10/0', 'ABC 10 x100 10/0', 'ABCF x100 10/0']);
    expect(await market.contracts()).toEqual(['ABC x100', 'ABCF x100']);
    await market.expectIntact();
  },
);

test('nothing held is closed without its price, before the action or after it', async () => {
  const market = await openMarket();
  const [unheld, future] = [await market.option('ABC', '10'), await market.future('AB6')];
  await market.trade(future, 1);
  const notice = { type: 'CASH_OFFER', seriesOverrides: [{ code: 'AB6', fairValue: '12' }] };
  expect(await market.cannotApply({ type: 'CASH_OFFER' })).toEqual({
    code: 'MISSING_PRICE',
    message: 'AB6 2024-06-21 has open positions but no fair value. Give it in seriesOverrides.',
    field: ['input', 'seriesOverrides'],
  });
  expect((await market.cannotApply(notice)).message).toMatch(/settlement price of 2024-03-04/);
  await market.price(future, '12.5');
  const id = await market.act(notice);
  expect(await market.amounts()).toEqual(['-50.00']);

  expect((await market.refusal('tradesPost', market.tradeOf(unheld, 1))).code).toBe('MISSING_PRICE');
  await market.correct(id, {
    ...notice,
    seriesOverrides: [...notice.seriesOverrides, { code: 'ABC', fairValue: '2' }],
  });
  await market.trade(unheld, 1);
  expect(await market.cash({ member: 'A' })).toEqual(['A1 CLOSE_OUT -50.00 EUR', 'A1 CLOSE_OUT 200.00 EUR']);
  await market.expectIntact();
});

test("a retired contract's code is free, and once it is taken the close-out cannot be reversed", async () => {
  const market = await openMarket();
  await market.option('ABC', '10');
  await market.instrument(OTHER);
  const id = await market.act({ type: 'DELISTING' });
  const input = {
    venue: 'EURONEXT_AMSTERDAM',
    code: 'ABC',
    kind: 'OPTION',
    isin: OTHER,
    currency: 'EUR',
    standardLotSize: '10',
    listedOn: EX,
  };
  await market.must('contractCreate', { input });
  expect(await market.contracts()).toEqual(['ABC x10']);
  expect((await market.refusal('corporateActionReverse', { id, reason: 'No' })).message).toMatch(
    /the new contract ABC/,
  );
});
