import { describe, expect, test } from 'vitest';
import { CLOSED, dividend, FRI, MON, openClosingLedger, reason, split, THU, TUE, WED } from './support.js';

const { desk, share } = await openClosingLedger();

test('every day that was skipped is margined, and a second run does nothing', async () => {
  const co = share();
  const future = await co.future('MA6');
  await co.buy(future, 1, { price: '100', tradeDate: MON });
  await co.margin(future, { [MON]: '101' });
  await co.price(future, '110', TUE);
  await co.margin(future, { [WED]: '112' });
  await co.price(future, '113', THU);
  expect(await co.attention(THU)).toEqual(['MARGIN_NOT_RUN 03-05', 'MARGIN_NOT_RUN 03-07']);

  await co.book('dayClose', co.closeOf(THU));
  expect(await co.cash()).toEqual([
    '03-04 VARIATION_MARGIN 100.00',
    '03-05 VARIATION_MARGIN 900.00',
    '03-06 VARIATION_MARGIN 200.00',
    '03-07 VARIATION_MARGIN 100.00',
  ]);
  expect(await co.attention(THU)).toEqual([]);
  expect(await desk.withoutWriting(() => co.close(THU))).toMatchObject({
    changed: false,
    count: 0,
    warnings: [expect.stringContaining('Nothing is left')],
  });
});

test('a future that expires is margined up to its last day, and then settled', async () => {
  const co = share();
  const future = await co.future('MB6', { expiry: TUE });
  await co.buy(future, 2, { price: '10', tradeDate: MON });
  await co.price(future, '11', MON);
  await co.price(future, '10.5', TUE);
  expect(await co.close(WED)).toMatchObject({ marginDays: [MON], seriesExpired: 1, leftOut: [] });
  expect([await co.cash(), await co.held(TUE)]).toEqual([
    ['03-04 VARIATION_MARGIN 200.00', '03-05 FINAL_SETTLEMENT -100.00'],
    [],
  ]);
});

test('a day whose only margin comes from a transfer is not skipped', async () => {
  const co = share();
  const future = await co.future('MC6');
  await co.buy(future, 1, { price: '100', tradeDate: MON });
  await co.buy(future, 1, { price: '100', tradeDate: MON, buyer: 'B1', seller: 'A1' });
  await desk.must('positionsTransfer', co.transferOf(TUE, { series: future, long: 1, price: '100' }));
  for (const [date, price] of [
    [MON, '100'],
    [TUE, '110'],
    [WED, '110'],
  ])
    await co.price(future, price!, date);
  await co.close(WED);
  expect(await co.cash('C1')).toEqual(['03-05 VARIATION_MARGIN 1000.00']);
});

describe('at expiry', () => {
  test('an option is exercised from 0.01 in the money', async () => {
    const co = share();
    for (const [strike, right] of [
      ['11.99', 'CALL'],
      ['11.995', 'CALL'],
      ['12', 'CALL'],
      ['12.01', 'PUT'],
      ['11', 'PUT'],
    ]) {
      await co.contract('EA', 'OPTION', { strikeDecimals: 3 });
      await co.buy(await co.option('EA', strike!, { right, expiry: TUE }), right === 'CALL' ? 1 : 2);
    }
    expect(await co.attention(TUE)).toEqual(['PRICE_MISSING 03-05', 'EXPIRY_NOT_BOOKED 03-05']);
    await co.sharePrice('12', TUE);
    await co.book('dayClose', co.closeOf(TUE));
    expect(await co.exercises()).toEqual(['A1>CCP 1', 'A1>CCP 2', 'CCP>B1 1', 'CCP>B1 2']);
    // The call pays 1,199, and the two puts receive 1,201 each.
    expect([await co.cash(), await co.cash('B1'), await co.cash('CCP')]).toEqual([
      ['03-05 STRIKE_PAYMENT 1203.00'],
      ['03-05 STRIKE_PAYMENT -1203.00'],
      [],
    ]);
    expect([await co.held(TUE), await co.held(TUE, 'B1'), await co.attention(TUE)]).toEqual([[], [], []]);
  });

  test('what is not abandoned is assigned pro rata: 5 against shorts of 6 and 4 gives 3 and 2', async () => {
    const co = share();
    const series = await co.option('EB', '10', { expiry: TUE });
    await co.buy(series, 6);
    await co.buy(series, 4, { seller: 'C1' });
    await co.sharePrice('12', TUE);
    const abandon = (quantity: number) => ({ abandon: [{ account: 'A1', series, quantity }] });
    await co.refused('dayClose', co.closeOf(TUE, abandon(11)), 'INSUFFICIENT_POSITION');
    await co.refused('dayClose', co.closeOf(MON, abandon(1)), 'INVALID');
    expect(await co.close(TUE, abandon(5))).toMatchObject({ exercised: '5', assigned: '5', seriesExpired: 1 });
    expect(await co.exercises()).toEqual(['A1>CCP 5', 'CCP>B1 3', 'CCP>C1 2']);

    expect(await desk.withoutWriting(() => co.close(TUE, abandon(5)))).toMatchObject({ count: 0 });
    expect(await co.refused('dayClose', co.closeOf(TUE, abandon(4)), 'CONFLICT')).toContain('expiryCancel');
    await desk.must('expiryCancel', { ...co.day(TUE), reason });
    expect([await co.exercises(), await co.cash(), await co.held(TUE)]).toEqual([[], [], ['EB 10 x100 10/0']]);
    await co.close(TUE, abandon(4));
    // 3.6 and 2.4: the larger remainder takes the contract that is left.
    expect(await co.exercises()).toEqual(['A1>CCP 6', 'CCP>B1 4', 'CCP>C1 2']);
  });

  test('the clearing house takes the side that the ledger lacks', async () => {
    const co = share();
    await co.buy(await co.option('EC', '10', { expiry: TUE }), 5, { seller: undefined });
    await co.buy(await co.option('EC', '11', { expiry: TUE }), 3, { buyer: undefined });
    await co.sharePrice('12', TUE);
    await co.close(TUE);
    expect(await co.exercises()).toEqual(['A1>CCP 5', 'CCP>B1 3']);
    expect([await co.cash('CCP'), await co.held(TUE, 'CCP')]).toEqual([['03-05 STRIKE_PAYMENT 1700.00'], []]);
  });

  test('the clearing house cannot abandon, as its long would be exercised all the same', async () => {
    const co = share();
    const series = await co.option('EH', '10', { expiry: TUE });
    await co.buy(series, 3, { buyer: undefined });
    await co.sharePrice('12', TUE);
    const abandon = [{ account: 'CCP', series, quantity: 2 }];
    expect(await co.refused('dayClose', co.closeOf(TUE, { abandon }), 'INVALID')).toContain('clearing house');
  });

  test('a fraction of a share is paid in cash, and a basket counts by its whole value', async () => {
    const co = share('EUREX');
    await co.buy(await co.option('ED', '10', { expiry: TUE, lotSize: '100.5' }), 2);
    await co.sharePrice('12', TUE);
    await co.close(TUE);
    // Two half shares at 12 - 10.
    expect(await co.cash()).toEqual(['03-05 EXERCISE 2.00', '03-05 STRIKE_PAYMENT -2000.00']);

    const parent = share();
    const [child] = parent.spare;
    await parent.instrument(child);
    await parent.buy(await parent.option('EE', '10', { expiry: WED }), 1);
    await parent.act({
      type: 'SPIN_OFF',
      terms: { spinOff: { spunOffIsin: child, sharesHeld: '2', sharesReceived: '1' } },
    });
    await parent.sharePrice('9', WED);
    expect((await parent.close(WED)).leftOut).toEqual([
      { isin: parent.isin, reasons: [expect.stringContaining(child)] },
    ]);
    // 9 + 2.02 / 2 is 0.01 above the strike.
    await parent.sharePrice('2.02', WED, child);
    expect(await parent.close(WED)).toMatchObject({ exercised: '1', leftOut: [] });
  });
});

describe('an exercise without a writer', () => {
  test('is assigned on its own day, and equal remainders go by account code', async () => {
    const co = share();
    const series = await co.option('WA', '10');
    for (const seller of ['C1', 'B2', 'B1']) await co.buy(series, 3, { seller });
    const { warnings } = await desk.must(
      'exercisePost',
      co.exerciseOf(series, 4, MON, { writer: undefined }),
      'warnings',
    );
    expect([warnings, await co.attention(TUE)]).toEqual([
      [expect.stringContaining('not assigned')],
      ['EXERCISE_NOT_ASSIGNED 03-04'],
    ]);
    await co.book('dayClose', co.closeOf(TUE));
    expect(await co.exercises()).toEqual(['A1>CCP 4', 'CCP>B1 2', 'CCP>B2 1', 'CCP>C1 1']);
    expect([await co.cash('B1'), await co.attention(TUE)]).toEqual([['03-04 STRIKE_PAYMENT 2000.00'], []]);
  });

  test('costs the writers what each holder received', async () => {
    const co = share();
    await co.contract('WB', 'OPTION', { settlement: 'CASH' });
    const series = await co.option('WB', '10');
    await co.buy(series, 2);
    await co.buy(series, 2, { seller: 'C1' });
    await co.exercise(series, 1, MON, { writer: undefined, sharePrice: '11' });
    await co.exercise(series, 3, MON, { writer: undefined, sharePrice: '12' });
    await co.close(MON);
    expect([await co.cash('B1'), await co.cash('C1'), await co.cash('CCP')]).toEqual([
      ['03-04 EXERCISE -300.00'],
      ['03-04 EXERCISE -400.00'],
      [],
    ]);
  });

  test('leaves its share out where a writer has bought back since, until the writers are named', async () => {
    const co = share();
    const series = await co.option('WC', '10');
    await co.buy(series, 2);
    await co.buy(series, 2, { seller: 'C1' });
    await co.exercise(series, 2, MON, { writer: undefined });
    await co.buy(series, 2, { tradeDate: TUE, buyer: 'B1', buyerEffect: 'CLOSE', seller: 'C2' });
    const { leftOut } = await desk.withoutWriting(() => co.close(TUE));
    expect(leftOut).toEqual([{ isin: co.isin, reasons: [expect.stringContaining('short position of B1')] }]);
    await co.exercise(series, 2, MON, { holder: undefined, writer: 'C1' });
    expect([await co.attention(TUE), (await co.close(TUE)).leftOut]).toEqual([[], []]);
  });
});

test('a share that is not safe is left out whole and named, and a second run finishes it', async () => {
  const venue = 'EURONEXT_PARIS';
  const shares = [];
  for (const code of ['LA', 'LB', 'LC', 'LD', 'LE']) {
    const co = share(venue);
    const future = await co.future(`${code}6`);
    const trade = await co.buy(future, 1, { tradeDate: MON, price: code === 'LE' ? undefined : '10' });
    await co.buy(await co.option(code, '10', { expiry: TUE }), 1);
    await co.price(future, '10', MON);
    if (code !== 'LB') await co.price(future, '11', TUE);
    await co.sharePrice('11', TUE);
    shares.push({ ...co, series: future, booked: trade });
  }
  const [sound, unpriced, due, forgotten, noTradePrice] = shares;
  const id = await desk.announce(due.notice(dividend('0.1', '10')));
  await desk.announce(forgotten.notice({ ...dividend('0.1', '10'), venue: 'EUREX' }));

  const close = () => desk.must('dayClose', { input: { venue, date: TUE } }, CLOSED);
  const first = await close();
  expect(first.leftOut).toEqual([
    { isin: unpriced.isin, reasons: [expect.stringContaining(`settlement price of ${TUE}`)] },
    { isin: due.isin, reasons: [expect.stringContaining('corporateActionApply')] },
    { isin: forgotten.isin, reasons: [expect.stringContaining('no notice')] },
    { isin: noTradePrice.isin, reasons: [expect.stringContaining('tradeCorrect')] },
  ]);
  const closed = ['03-05 STRIKE_PAYMENT -1000.00', '03-05 VARIATION_MARGIN 100.00'];
  expect(await Promise.all(shares.map((co) => co.cash()))).toEqual([closed, [], [], [], []]);

  await unpriced.price(unpriced.series, '11', TUE);
  await desk.must('corporateActionCancel', { id });
  const [item] = await desk.all('attention', { asOf: TUE, filter: { venue, kind: 'ACTION_MISSING_AT_VENUE' } }, 'id');
  await desk.must('attentionDismiss', { id: item.id, reason: 'Paris does not adjust for it' });
  await desk.must('tradeCorrect', { input: { ...noTradePrice.booked, price: '10' }, reason });
  expect(await close()).toMatchObject({ sharesClosed: 4, leftOut: [] });
  expect(await Promise.all(shares.map((co) => co.cash()))).toEqual(shares.map(() => closed));
  expect(await sound.attention(TUE)).toEqual([]);
});

test('a day that is closed or has not come is refused', async () => {
  const co = share();
  await co.option('RD', '10');
  for (const date of ['2024-03-03', '2999-01-03']) await co.refused('dayClose', co.closeOf(date), 'INVALID');
});

describe('what a close has booked follows', () => {
  async function closed(code: string) {
    const co = share();
    const series = await co.option(code, '10', { expiry: WED });
    await co.buy(series, 5);
    await co.sharePrice('12', WED);
    await co.close(WED);
    return { ...co, series };
  }

  test('a share price that was wrong', async () => {
    const co = await closed('FA');
    await co.book('sharePricesRecord', co.sharePriceOf('12.5', WED));
    expect((await co.restate('sharePricesRecord', co.sharePriceOf('9.9', WED))).deliveries).toEqual(['03-06 -500']);
    expect([await co.exercises(), await co.cash(), await co.held(WED)]).toEqual([[], [], []]);
  });

  test('a late trade, which brings in another writer', async () => {
    const co = await closed('FB');
    await co.restate('tradesPost', co.tradeOf(co.series, 2, { seller: 'C1', tradeDate: FRI }));
    expect(await co.exercises()).toEqual(['A1>CCP 7', 'CCP>B1 5', 'CCP>C1 2']);
    expect(await co.held(WED)).toEqual([]);
  });

  test('an action that was missed, into its O-class too', async () => {
    const co = await closed('FC');
    const id = await desk.announce(
      co.notice({ ...dividend('0.5', '10'), contracts: [{ code: 'FC', adjustedCode: 'FCO' }] }),
    );
    await co.restate('corporateActionApply', { id });
    // Five contracts of 100 and five of 5, at 9.50.
    expect([await co.cash(), await co.held(WED)]).toEqual([['03-06 STRIKE_PAYMENT -4987.50'], []]);
    await co.restate('corporateActionCorrect', await co.correction(id, split('1', '2')));
    expect([await co.exercises(), await co.cash()]).toEqual([
      ['A1>CCP 10', 'CCP>B1 10'],
      ['03-06 STRIKE_PAYMENT -5000.00'],
    ]);
  });

  test('a holder who did not want to exercise', async () => {
    const co = await closed('FD');
    const [exercise, assignment] = ['A1', 'B1'].map(async (account) => {
      const [{ reference }] = await desk.all('exercises', { filter: { isin: co.isin, account } }, 'reference');
      return { reference, reason };
    });
    await co.refused('exerciseCancel', await assignment!, 'INVALID');
    await co.restate('exerciseCancel', await exercise!);
    expect([await co.exercises(), await co.cash('B1'), await co.held(WED)]).toEqual([[], [], []]);
  });
});
