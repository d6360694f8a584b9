import { describe, expect, test } from 'vitest';
import { dividend, EXPIRY, FRI, MON, openLedger, reason, split, THU, TUE, WED } from './support.js';

const { desk, share, refused, newAccount } = await openLedger();

describe('correcting a trade', () => {
  /** A1 bought 2 futures at 10, which settled at 10.10 and 10.30, were split in two, and settled at 5.25. */
  async function margined(code: string) {
    const co = share();
    const future = await co.future(code);
    const trade = await co.buy(future, 2, { price: '10' });
    await co.buy(future, 1, { buyer: 'C2', seller: 'B2', price: '10' });
    await co.margin(future, { [FRI]: '10.1', [MON]: '10.3' });
    await co.act(split('1', '2'));
    await co.margin(future, { [TUE]: '5.25' });
    const amounts = async (account = 'A1') =>
      (await co.cash(account)).map((line) => line.replace(' VARIATION_MARGIN', ''));
    const versions = () => desk.all('trades', { filter: { reference: trade.reference } }, 'version quantity cancelled');
    return { ...co, trade, amounts, versions };
  }

  test.each([
    ['account', { buyer: 'A2' }, 'A2', 4, ['03-01 20.00', '03-04 40.00', '03-05 40.00']],
    ['quantity', { quantity: 3 }, 'A1', 6, ['03-01 30.00', '03-04 60.00', '03-05 60.00']],
    ['price', { price: '10.2' }, 'A1', 4, ['03-01 -20.00', '03-04 40.00', '03-05 40.00']],
    ['day', { tradeDate: MON }, 'A1', 4, ['03-04 60.00', '03-05 40.00']],
  ])('with the wrong %s', async (name, change, account, long, cash) => {
    const co = await margined(name.toUpperCase());
    await co.book('tradeCorrect', { input: { ...co.trade, ...change }, reason });
    expect(await desk.positions(TUE, { isin: co.isin, member: 'A' })).toEqual([
      `${account} ${name.toUpperCase()} x100 ${long}/0`,
    ]);
    expect(await co.amounts(account)).toEqual(cash);
    expect(await co.versions()).toMatchObject([
      { version: 1, quantity: 2, cancelled: true },
      { version: 2, cancelled: false },
    ]);
  });

  test('that was cancelled in error', async () => {
    const co = await margined('CE6');
    await co.book('tradeCancel', { reference: co.trade.reference, reason });
    expect(await co.amounts()).toEqual([]);
    await co.book('tradeCorrect', { input: co.trade, reason });
    expect([await co.held(TUE), await co.amounts()]).toEqual([
      ['CE6 x100 4/0'],
      ['03-01 20.00', '03-04 40.00', '03-05 40.00'],
    ]);
  });

  test('in a series whose expiry is booked', async () => {
    const co = share();
    const future = await co.future('TE6', { expiry: MON });
    const trade = await co.buy(future, 2, { price: '10' });
    await co.margin(future, { [FRI]: '10' });
    await co.price(future, '10.3', MON);
    await co.expire(MON);
    await co.restate('tradeCorrect', { input: { ...trade, quantity: 5 }, reason });
    expect([await co.held(MON), await co.cash()]).toEqual([[], ['03-04 FINAL_SETTLEMENT 150.00']]);
  });
});

test('a late trade gives open interest to a future that an action left unadjusted', async () => {
  const co = share();
  const future = await co.future('OI6');
  await co.act(dividend('0.5', '10'));
  const trade = co.tradeOf(future, 2);
  await co.restate('tradesPost', trade);
  expect(await co.terms(future)).toBe('OI6 x105');

  const cancel = { reference: trade.input[0]!.reference, reason };
  expect((await co.book('tradeCancel', cancel)).warnings).toEqual([expect.stringContaining('stays adjusted')]);
  expect(await co.terms(future)).toBe('OI6 x105');
  await desk.must('tradeCorrect', { input: trade.input[0], reason });
  await co.book('tradeCancel', { ...cancel, restate: true });
  expect(await co.terms(future)).toBe('OI6 x100');
});

describe('CLOSE_THEN_OPEN', () => {
  const selling = { buyer: 'C1', seller: 'A1', sellerEffect: 'CLOSE_THEN_OPEN' };

  test('long 1, sell 5, short 4; and again when what was held changes', async () => {
    const co = share();
    const call = await co.option('CO', '10');
    const first = await co.buy(call, 1);
    await co.buy(call, 5, { ...selling, tradeDate: WED });
    expect(await co.held(WED)).toEqual(['CO 10 x100 0/4']);

    await co.book('tradeCorrect', { input: { ...first, quantity: 3 }, reason });
    expect(await co.held(WED)).toEqual(['CO 10 x100 0/2']);
    await co.restate('corporateActionApply', { id: await desk.announce(co.notice(split('1', '2'))) });
    expect(await co.held(WED)).toEqual(['CO 5 x100 1/0']);
    await co.book('tradeCancel', { reference: first.reference, reason });
    expect(await co.held(WED)).toEqual(['CO 5 x100 0/5']);
  });

  test('within a day it follows the order of entry, and a corrected trade keeps its place', async () => {
    const co = share();
    const call = await co.option('CQ', '10');
    const first = await co.buy(call, 1);
    await co.buy(call, 5, selling);
    await co.buy(call, 7);
    expect(await co.held(FRI)).toEqual(['CQ 10 x100 7/4']);
    await co.book('tradeCorrect', { input: { ...first, quantity: 2 }, reason });
    expect(await co.held(FRI)).toEqual(['CQ 10 x100 7/3']);
  });
});

describe('a transfer', () => {
  /** A1 holds 10 futures, which settle at 10 on Friday. */
  async function holding(code: string, buyer = 'A1') {
    const co = share();
    const series = await co.future(code);
    await co.buy(series, 10, { price: '10', buyer });
    await co.margin(series, { [FRI]: '10' });
    return { ...co, series };
  }

  test("of 4 of 10 futures gives the receiver that day's margin, and is no trade", async () => {
    const co = await holding('TA6');
    await co.book('positionsTransfer', co.transferOf(MON, { series: co.series, long: 4 }));
    await co.margin(co.series, { [MON]: '10.5' });
    expect([await co.held(MON), await co.held(MON, 'C1')]).toEqual([['TA6 x100 6/0'], ['TA6 x100 4/0']]);
    expect([await co.cash(), await co.cash('C1')]).toEqual([
      ['03-04 VARIATION_MARGIN 300.00'],
      ['03-04 VARIATION_MARGIN 200.00'],
    ]);
    const { movements } = await desk.query(
      'statement',
      { member: 'C', from: MON, to: MON },
      'movements { nodes { series { code } cause long } }',
    );
    expect(movements.nodes.filter(({ series }) => series.code === 'TA6')).toMatchObject([
      { cause: 'TRANSFER', long: '4' },
    ]);
  });

  test('at a price, booked after margin has run, and then cancelled', async () => {
    const co = await holding('TB6');
    await co.margin(co.series, { [MON]: '10.5', [TUE]: '10.4' });
    const transfer = co.transferOf(MON, { series: co.series, long: 4, price: '10.2' });
    await co.book('positionsTransfer', transfer);
    // 600 x 0.50 + 400 x 0.20, and 400 x 0.30.
    expect(await co.cash()).toEqual(['03-04 VARIATION_MARGIN 380.00', '03-05 VARIATION_MARGIN -60.00']);
    expect(await co.cash('C1')).toEqual(['03-04 VARIATION_MARGIN 120.00', '03-05 VARIATION_MARGIN -40.00']);

    await co.book('movementCancel', { reference: transfer.input[0]!.reference, reason });
    expect([await co.held(TUE), await co.cash('C1')]).toEqual([['TB6 x100 10/0'], []]);
  });

  test('on an ex-date moves adjusted contracts from the reference price', async () => {
    const co = await holding('TC6');
    await co.margin(co.series, { [MON]: '10.2' });
    await co.act(dividend('0.5', '10'));
    await co.book('positionsTransfer', co.transferOf(TUE, { series: co.series, long: 4 }));
    await co.margin(co.series, { [TUE]: '9.7' });
    // 4 x 105 x (9.70 - 9.69).
    expect(await co.cash('C1')).toEqual(['03-05 VARIATION_MARGIN 4.20']);
  });

  test('dated before an action takes the O-class and the equalisation along', async () => {
    const co = share();
    const series = await co.option('TD', '10');
    await co.buy(series, 10);
    await co.price(series, '2');
    await co.act({ ...dividend('0.5', '10'), contracts: [{ code: 'TD', adjustedCode: 'TDO' }] });
    await co.book('positionsTransfer', co.transferOf(MON, { series, long: 4 }));
    expect(await co.held(TUE, 'C1')).toEqual(['TD 9.5 x100 4/0', 'TDO 9.5 x5 4/0']);
    expect([await co.cash(), await co.cash('C1')]).toEqual([['03-05 EQUALISATION 3.00'], ['03-05 EQUALISATION 2.00']]);
  });

  test('of a whole account takes whatever it turns out to have held', async () => {
    const { account } = await newAccount();
    const [co, other] = [await holding('TF6', account), share()];
    const call = await other.option('TF', '10');
    await co.book('positionsTransfer', co.transferOf(WED, { from: account }));
    expect(await co.held(WED, 'C1')).toEqual(['TF6 x100 10/0']);

    await other.buy(call, 3, { buyer: 'B1', seller: account });
    const id = await desk.announce(
      other.notice({ ...dividend('0.5', '10'), contracts: [{ code: 'TF', adjustedCode: 'TFO' }] }),
    );
    await other.restate('corporateActionApply', { id });
    expect(await other.held(WED, 'C1')).toEqual(['TF 9.5 x100 0/3', 'TFO 9.5 x5 0/3']);
    expect(await desk.positions(WED, { account })).toEqual([]);
  });

  test('shows each member its own side only', async () => {
    const co = await holding('TG6');
    const { input } = co.transferOf(MON, { series: co.series, long: 4 });
    await desk.must('positionsTransfer', { input });
    const seenBy = async (member: string) =>
      (await desk.as('MEMBER', member)).all(
        'positionMovements',
        { filter: { reference: input[0]!.reference } },
        'from { code } to { code } long',
      );
    expect(await seenBy('A')).toEqual([{ from: { code: 'A1' }, to: null, long: 4 }]);
    expect(await seenBy('C')).toEqual([{ from: null, to: { code: 'C1' }, long: 4 }]);
    expect(await seenBy('B')).toEqual([]);
  });

  test('is booked once by its reference, and never of more than is held', async () => {
    const co = await holding('TH6');
    const transfer = co.transferOf(MON, { series: co.series, long: 4 });
    expect([await desk.count('positionsTransfer', transfer), await desk.count('positionsTransfer', transfer)]).toEqual([
      1, 0,
    ]);
    await refused('positionsTransfer', { input: [{ ...transfer.input[0], long: 5 }] }, 'CONFLICT');
    await refused('positionsTransfer', co.transferOf(MON, { series: co.series, long: 7 }), 'INSUFFICIENT_POSITION');
    await refused('positionsTransfer', co.transferOf(MON, { series: co.series, to: 'A1' }), 'INVALID');
    await refused('positionsTransfer', co.transferOf(MON, { long: 1 }), 'INVALID');
  });
});

test('netting takes as much from each side, pays nothing, and is carried through a split', async () => {
  const co = share();
  const future = await co.future('NE6');
  await co.buy(future, 5, { price: '10' });
  await co.buy(future, 3, { price: '10', buyer: 'C1', seller: 'A1' });
  await co.margin(future, { [FRI]: '10', [MON]: '10.5' });
  await co.act(split('1', '2'));
  await refused('positionsNet', co.nettingOf(MON, future, 4), 'INSUFFICIENT_POSITION');

  const netting = co.nettingOf(MON, future, 2);
  expect((await co.book('positionsNet', netting)).cash).toEqual([]);
  expect([await co.held(MON), await co.held(THU)]).toEqual([['NE6 x100 3/1'], ['NE6 x100 6/2']]);
  await co.book('movementCancel', { reference: netting.input[0]!.reference, reason });
  expect(await co.held(EXPIRY)).toEqual(['NE6 x100 10/6']);

  const onSaturday = await desk.must('positionsNet', co.nettingOf('2024-03-09', future, 1), 'warnings');
  expect(onSaturday.warnings).toEqual([expect.stringContaining('2024-03-09, which is not a business day')]);
});
