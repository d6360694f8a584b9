import { describe, expect, test } from 'vitest';
import { dividend, FRI, MON, openAttentionLedger, reason, saying, split, THU, TUE, WED } from './support.js';

const { desk, share, warningsOf } = await openAttentionLedger();
const [a, c] = [await desk.as('MEMBER', 'A'), await desk.as('MEMBER', 'C')];
const record = (series: object, price: string, date: string) =>
  warningsOf('settlementPricesRecord', { input: [{ series, price, date }] });

test('a skipped day of margin is told on the next run, and goes when it is priced and run', async () => {
  const co = share();
  const future = await co.future('SK6');
  await co.buy(future, 1, { price: '100', tradeDate: MON });
  await co.margin(future, { [MON]: '101' });
  expect(await co.attention(TUE, a)).toEqual(['PRICE_MISSING 03-05', 'MARGIN_NOT_RUN 03-05']);
  expect(await co.attention(TUE, c)).toEqual([]);
  await co.price(future, '110', TUE);
  await co.price(future, '112', WED);
  expect(await warningsOf('variationMarginBook', co.day(WED))).toEqual(
    saying('Margin for 2024-03-05 has not been run'),
  );
  await desk.must('variationMarginBook', co.day(TUE));
  expect(await co.attention(WED)).toEqual([]);
});

test('a futures trade without a price is named to its own parties', async () => {
  const co = share();
  const future = await co.future('TP6');
  await co.buy(future, 1, { price: '10', buyer: 'C1' });
  const trade = await co.buy(future, 1, { price: undefined });
  await co.price(future, '10', FRI);
  expect((await co.items(FRI, { kind: 'PRICE_MISSING' }, a))[0].message).toContain(trade.reference);
  expect(await co.attention(FRI, c)).toEqual(['MARGIN_NOT_RUN 03-01']);
  await desk.must('tradeCorrect', { input: { ...trade, price: '10' }, reason });
  await co.close(FRI);
  expect(await co.attention(FRI)).toEqual([]);
});

test('an expiry is open until it is booked, and a lapse in the money is told', async () => {
  const co = share();
  await co.buy(await co.option('LP', '10', { expiry: TUE }), 1);
  expect([await co.attention(MON), await co.attention(TUE, c)]).toEqual([[], []]);
  await co.sharePrice('12', TUE);
  expect(await co.attention(TUE, a)).toEqual(['EXPIRY_NOT_BOOKED 03-05']);
  expect((await co.expire(TUE)).warnings).toEqual(saying('in the money have lapsed'));
  await desk.must('expiryCancel', { ...co.day(TUE), reason });
  await co.close(TUE);
  expect([await co.exercises(), await co.attention(TUE)]).toEqual([['A1>CCP 1', 'CCP>B1 1'], []]);
});

test('an exercise without a writer is told to staff, until the close assigns it', async () => {
  const co = share();
  const call = await co.option('UA', '10');
  await co.buy(call, 5);
  const exercise = co.exerciseOf(call, 2, MON, { writer: undefined });
  expect(await warningsOf('exercisePost', exercise)).toEqual(saying('not assigned to a writer'));
  expect([await co.attention(TUE), await co.attention(TUE, a)]).toEqual([['EXERCISE_NOT_ASSIGNED 03-04'], []]);
  await co.close(TUE);
  expect(await co.attention(TUE)).toEqual([]);
});

test.each([
  ['OS', '2024-03-03', 'not a business day'],
  ['OH', '2024-03-29', 'not a business day'],
  ['OF', '2099-01-05', 'has not come yet'],
])('%s: a trade, transfer, exercise or price dated %s is accepted with a warning', async (code, date, words) => {
  const co = share();
  const call = await co.option(code, '10', { expiry: '2099-06-19' });
  expect(await warningsOf('tradesPost', co.tradeOf(call, 5))).toEqual([]);
  expect(await warningsOf('tradesPost', co.tradeOf(call, 1, { tradeDate: date }))).toEqual(saying(words));
  expect(await warningsOf('positionsTransfer', co.transferOf(date, { series: call, long: 1 }))).toEqual(saying(words));
  expect(await warningsOf('exercisePost', co.exerciseOf(call, 1, date))).toEqual(saying(words));
  expect(await record(call, '1', date)).toEqual(saying(words));
});

describe('a price jump', () => {
  test('starts at a factor of 1.4, and its dismissal holds only for that price', async () => {
    const co = share();
    const future = await co.future('JF6');
    await co.price(future, '100', MON);
    expect(await record(future, '139.99', TUE)).toEqual([]);
    expect(await record(future, '140', TUE)).toEqual(saying('was 139.99', 'from 100 on 2024-03-04 to 140'));
    await co.dismiss(THU, 'PRICE_JUMP');
    expect(await co.attention(TUE)).toEqual([]);
    expect(await record(future, '1000', TUE)).toEqual(saying('was 140', 'to 1000'));
    expect([await co.attention('2024-04-02'), await co.attention('2024-04-03')]).toEqual([['PRICE_JUMP 03-05'], []]);
    expect(await co.attention(TUE, a)).toEqual([]);
    await co.price(future, '100', TUE);
    expect(await co.attention(TUE)).toEqual([]);
  });

  test('of an option needs a factor of 5 and a fifth of the strike', async () => {
    const co = share();
    const call = await co.option('JO', '10');
    await co.buy(call, 1);
    await co.price(call, '0.2', MON);
    expect(await record(call, '2', TUE)).toEqual([]);
    expect(await record(call, '2.2', TUE)).toEqual(saying('was 2 on', 'jumps'));
    expect([await co.attention(TUE, a), await co.attention(TUE, c)]).toEqual([['PRICE_JUMP 03-05'], []]);
  });

  test('of a share is explained by a split, and standing still across one is not', async () => {
    const co = share();
    await co.buy(await co.option('JS', '10'), 1);
    await co.sharePrice('10', MON);
    expect((await co.sharePrice('5', TUE)).warnings).toEqual(saying('jumps'));
    await co.act(split('1', '2'));
    expect(await co.attention(TUE)).toEqual([]);
    expect((await co.sharePrice('10', TUE)).warnings).toEqual(saying('was 5 on', 'or 5 after the action'));
    expect([await co.attention(TUE, a), await co.attention(TUE, c)]).toEqual([['PRICE_JUMP 03-05'], []]);
  });

  test("of a member's trade has the operator's id, whatever other firms traded", async () => {
    const co = share();
    const future = await co.future('JT6');
    await co.buy(future, 1, { price: '100' });
    const theirs = await co.buy(future, 1, { price: '110', buyer: 'C1' });
    expect(await record(future, '10', FRI)).toEqual(saying('far from', 'far from'));
    const [own, ...more] = await co.items(FRI, { kind: 'PRICE_JUMP' }, a);
    expect([own.message.includes(theirs.reference), more]).toEqual([false, []]);
    await desk.must('attentionDismiss', { id: own.id, reason });
    await desk.must('tradeCorrect', { input: { ...theirs, price: '11' }, reason });
    expect(await co.items(FRI, { kind: 'PRICE_JUMP' })).toEqual([]);
  });
});

describe('a day in good order is empty', () => {
  const events = {
    'a split': () => [split('1', '4'), '25', '25'],
    'a reverse split': () => [split('10', '1', 'REVERSE_SPLIT'), '1000', '1000'],
    'a dividend that opens an O-class': (code) => [
      { ...dividend('40', '100'), contracts: [{ code, adjustedCode: `${code}O` }] },
      '60',
      '60',
    ],
    'a spin-off': (_, spunOffIsin) => [
      { type: 'SPIN_OFF', terms: { spinOff: { spunOffIsin, sharesHeld: '1', sharesReceived: '1' } } },
      '100',
      '50',
    ],
    'a share offer': (_, acquirerIsin) => [
      { type: 'SHARE_OFFER', terms: { shareOffer: { acquirerIsin, sharesHeld: '1', sharesReceived: '2' } } },
      '50',
      '100',
    ],
    'a cash offer': (code) => [
      {
        type: 'CASH_OFFER',
        seriesOverrides: [
          { code, fairValue: '1' },
          { code: `${code}6`, fairValue: '100' },
        ],
      },
    ],
  };
  test.each(Object.keys(events).map((name, index) => [name, `G${index}`]))('across %s', async (name, code) => {
    const co = share();
    const [call, future] = [await co.option(code, '100'), await co.future(`${code}6`)];
    await co.instrument(co.spare[0]);
    const [event, futurePrice, sharePrice] = events[name](code, co.spare[0]);
    await co.buy(call, 10);
    await co.buy(future, 10, { price: '100', tradeDate: MON });
    await co.price(call, '4', MON);
    await co.sharePrice('100', MON);
    await co.margin(future, { [MON]: '100' });
    expect(await co.attention(MON)).toEqual([]);
    await co.act(event);
    if (futurePrice) {
      expect(await record(future, futurePrice, TUE)).toEqual([]);
      expect((await co.sharePrice(sharePrice, TUE)).warnings).toEqual([]);
      expect(await co.attention(TUE)).toEqual(['MARGIN_NOT_RUN 03-05']);
      await co.close(TUE);
    }
    expect([await co.attention(TUE), await co.attention(TUE, a)]).toEqual([[], []]);
  });

  test('with an opening position, a transfer, Easter, and a position that is closed', async () => {
    const co = share();
    const future = await co.future('GE6');
    const input = [{ account: 'A1', date: '2024-03-27', series: future, long: 2 }];
    await desk.must('openingPositionsPost', { input });
    expect(await co.attention('2024-03-27')).toEqual([]);
    await co.price(future, '10', '2024-03-27');
    await desk.must('positionsTransfer', co.transferOf('2024-03-28', { series: future }));
    await co.margin(future, { '2024-03-28': '10.3' });
    expect(await co.attention('2024-04-01')).toEqual([]);
    expect(await co.attention('2024-04-02', a)).toEqual([]);
    await co.buy(future, 2, {
      buyer: undefined,
      seller: 'C1',
      sellerEffect: 'CLOSE',
      price: '10',
      tradeDate: '2024-04-02',
    });
    await co.margin(future, { '2024-04-02': '10.1' });
    expect(await co.attention('2024-07-01')).toEqual([]);
  });
});
