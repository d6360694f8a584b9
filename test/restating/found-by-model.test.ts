// Faults that came to light through the model test, each cut down to an example that can be worked out by hand.
import { describe, expect, test } from 'vitest';
import { dividend, EXPIRY, MON, openLedger, reason, split, THU, TUE, WED } from './support.js';

const { share } = await openLedger();

test('an action keeps the code of its O-class when it is corrected under a later takeover', async () => {
  const co = share();
  await co.buy(await co.option('KC', '10'), 4);
  const contracts = [{ code: 'KC', adjustedCode: 'KCO' }];
  const id = await co.act({ ...dividend('0.5', '10'), contracts });
  await co.instrument(co.spare[0]);
  const shareOffer = { acquirerIsin: co.spare[0], sharesHeld: '1', sharesReceived: '2' };
  await co.act({ type: 'SHARE_OFFER', terms: { shareOffer }, effectiveDate: THU });

  await co.restate('corporateActionCorrect', await co.correction(id, { ...dividend('1', '10'), contracts }));
  // R = 0.9 gives a strike of 9 and lots of 100 and 11. Two shares for one halve the strike and double each lot.
  expect(await co.held(THU)).toEqual(['KC 4.5 x200 4/0', 'KCO 4.5 x22 4/0']);
});

test('a booked expiry does not hide that more was exercised on its day than is held', async () => {
  const co = share();
  const call = await co.option('LH', '10');
  const { reference } = await co.buy(call, 5, { seller: 'C1' });
  await co.buy(call, 1);
  await co.buy(call, 5, { buyer: 'A2' });
  await co.exercise(call, 4, EXPIRY);
  await co.expire(EXPIRY);

  // 1 would be held and 4 exercised.
  const message = await co.refused('tradeCancel', { reference, reason, restate: true }, 'INSUFFICIENT_POSITION');
  expect(message).toMatch(/would be -3 on 2024-06-21.*exerciseCancel/);
  // 2 are left to exercise.
  await co.refused('exercisePost', { ...co.exerciseOf(call, 3, EXPIRY), restate: true }, 'INSUFFICIENT_POSITION');
  await co.book('exercisePost', { ...co.exerciseOf(call, 2, EXPIRY), restate: true });
  expect([await co.held(EXPIRY), await co.cash()]).toEqual([[], ['06-21 STRIKE_PAYMENT -6000.00']]);
});

test('an O-class stays retired when the contract that it came from is amended', async () => {
  const co = share();
  await co.buy(await co.option('RC', '10', { expiry: WED }), 4);
  await co.act({ ...dividend('0.5', '10'), contracts: [{ code: 'RC', adjustedCode: 'RCO' }] });
  await co.expire(WED);
  await co.must('contractRetire', { venue: co.venue, code: 'RCO', date: THU });

  await co.restate('contractAmend', { venue: co.venue, code: 'RC', input: { strikeDecimals: 3 }, reason });
  expect(await co.contracts(WED, co.isin)).toEqual(['RC x100', 'RCO x5 closed']);
  expect(await co.contracts(THU, co.isin)).toEqual(['RC x100']);
});

test('two transfers that undo each other are cancelled in one step, as the refusal advises', async () => {
  const co = share();
  const series = await co.option('UN', '10');
  const trade = await co.buy(series, 5);
  const there = co.transferOf(WED, { series, long: 5, reference: 'there' });
  const back = co.transferOf(WED, { series, long: 5, reference: 'back', from: 'C1', to: 'A1' });
  await co.book('positionsTransfer', there);
  await co.book('positionsTransfer', back);
  await co.book('tradeCancel', { reference: trade.reference, reason });

  const cancel = { reference: 'back', reason };
  expect(await co.refused('movementCancel', cancel, 'INSUFFICIENT_POSITION')).toMatch(
    /Cancel the transfer "there" in the same step: add it to alongWith/,
  );
  await co.refused('movementCancel', { ...cancel, alongWith: ['there', 'nowhere'] }, 'NOT_FOUND');
  await co.book('movementCancel', { ...cancel, alongWith: ['there'] });
  expect([await co.held(THU), await co.held(THU, 'C1')]).toEqual([[], []]);
  expect(await co.must('movementCancel', { reference: 'there', reason }, 'count')).toMatchObject({ count: 0 });
});

test("what a day's close assigned is paid in the contract's amended currency", async () => {
  const co = share();
  const call = await co.option('AC', '10');
  await co.buy(call, 5);
  await co.exercise(call, 2, WED, { writer: undefined });
  await co.must('dayClose', { input: co.day(WED) });

  await co.restate('contractAmend', { venue: co.venue, code: 'AC', input: { currency: 'NOK' }, reason });
  // 2 x 100 x 10.
  expect([await co.cash(), await co.cash('B1')]).toEqual([
    ['03-06 STRIKE_PAYMENT NOK -2000.00'],
    ['03-06 STRIKE_PAYMENT NOK 2000.00'],
  ]);
});

test("a price from before a future's amended first day is no price to transfer at", async () => {
  const co = share();
  const series = await co.future('FD6');
  await co.price(series, '40', TUE);
  await co.book('seriesAmend', { series, input: { listedOn: WED }, reason });
  await co.buy(series, 1, { tradeDate: WED, price: '10' });
  await co.margin(series, { [WED]: '10.5' });

  const unpriced = { ...co.transferOf(WED, { series }), restate: true };
  expect(await co.refused('positionsTransfer', unpriced, 'MISSING_PRICE')).toMatch(
    /needs a price on each transfer, as the series was not listed on 2024-03-05/,
  );
  await co.book('positionsTransfer', { ...co.transferOf(WED, { series, price: '10.2' }), restate: true });
  // 100 shares from 10 to 10.20, and from there to 10.50.
  expect([await co.cash(), await co.cash('C1')]).toEqual([
    ['03-06 VARIATION_MARGIN 20.00'],
    ['03-06 VARIATION_MARGIN 30.00'],
  ]);
});

test('a dividend future in which nobody has a net position expires without a final price', async () => {
  const co = share();
  const series = await co.future('NF8', { kind: 'DIVIDEND_FUTURE', expiry: WED });
  await co.buy(series, 2);
  await co.buy(series, 2, { buyer: 'B1', seller: 'A1' });
  await co.expire(WED);
  expect([await co.held(TUE), await co.held(WED), await co.cash()]).toEqual([['NF8 x100 2/2'], [], []]);

  // With a net position, there is something to settle.
  await co.price(series, '1', TUE);
  await co.refused('tradesPost', { ...co.tradeOf(series, 1), restate: true }, 'MISSING_PRICE');
});

test('a series listed late joins the booked expiry to which a merger brings it forward', async () => {
  const co = share('OCC');
  await co.option('MF', '70');
  await co.act({ type: 'CASH_OFFER', terms: { cashOffer: { amount: '76.95', lastExpiry: THU } } });
  await co.expire(THU);

  const input = [{ venue: co.venue, code: 'MF', expiry: EXPIRY, right: 'CALL', strike: '75', listedOn: MON }];
  await co.must('seriesCreate', { input, restate: true });
  expect(await co.expire(THU)).toMatchObject({ count: 0 });
});

test('a series listed late, on the day that it expires, joins the booked expiry of its contract', async () => {
  const co = share();
  await co.option('MH', '70');
  await co.expire(EXPIRY);

  const input = [{ venue: co.venue, code: 'MH', expiry: EXPIRY, right: 'CALL', strike: '75', listedOn: EXPIRY }];
  await co.must('seriesCreate', { input, restate: true });
  expect(await co.expire(EXPIRY)).toMatchObject({ count: 0 });
});

test('an expiry that a merger brought forward is not cancelled under its former day', async () => {
  const co = share('OCC');
  await co.buy(await co.option('MG', '70'), 3);
  await co.act({ type: 'CASH_OFFER', terms: { cashOffer: { amount: '76.95', lastExpiry: THU } } });
  const later = '2024-06-24';
  await co.expire(later);
  const cancel = (date: string) => co.must('expiryCancel', { ...co.day(date), reason, restate: true }, 'count');

  expect(await cancel(EXPIRY)).toMatchObject({ count: 0 });
  expect(await co.held(THU)).toEqual([]);
  expect(await cancel(THU)).toMatchObject({ count: 1 });
  expect(await co.held(THU)).toEqual(['MG 70 x100 3/0']);
});

describe('an action on a share that another has just brought into the deliverable', () => {
  const spinOff = (spunOffIsin: string) => ({
    type: 'SPIN_OFF',
    terms: { spinOff: { sharesHeld: '5', sharesReceived: '1', spunOffIsin } },
  });

  test('adjusts a series that is listed late', async () => {
    const co = share();
    const [spunOff] = co.spare;
    await co.future('SL6');
    await co.instrument(spunOff);
    await co.act(spinOff(spunOff));
    await co.act({ ...split('1', '2'), isin: spunOff, sequence: 2 });

    const late = await co.future('SL6', { expiry: '2024-09-20', listedOn: MON });
    // A fifth of a share, split in two.
    expect(await co.deliverable(late)).toEqual({ [co.isin]: '1', [spunOff]: '0.4' });
  });

  test('adjusts the basket once a correction names that share', async () => {
    const co = share();
    const [wrong, right] = co.spare;
    const call = await co.option('SN', '10');
    await co.instrument(wrong);
    await co.option('SR', '10', { isin: right });
    const id = await co.act(spinOff(wrong));
    await co.act({ ...split('1', '2'), isin: right });

    await co.restate('corporateActionCorrect', await co.correction(id, spinOff(right)));
    expect(await co.deliverable(call)).toEqual({ [co.isin]: '1', [right]: '0.4' });
  });
});

/** The future has no price, so a trade in it would be refused if a run had taken it in. */
async function expectNoMarginAfterAmending(co: ReturnType<typeof share>, series: { permanentId: string }) {
  await co.must('seriesAmend', { series, input: { lotSize: '10' }, reason, restate: true });
  await co.buy(series, 1, { tradeDate: TUE, price: '40' });
  expect(await co.amounts('A1', series)).toEqual([]);
}

test('a cancelled margin run does not live on in a cancelled listing', async () => {
  const co = share();
  const [mistyped, series] = [await co.future('CL6', { expiry: THU }), await co.future('CL6')];
  await co.must('variationMarginBook', co.day(TUE));
  await co.must('seriesCancel', { series: mistyped, reason, restate: true });
  await co.must('variationMarginCancel', { ...co.day(TUE), reason });

  await expectNoMarginAfterAmending(co, series);
});

describe('a future whose contract was moved to another share', () => {
  /** A1 is long 2 from Monday at 40, and the price rises by 1 on Tuesday. */
  async function moved(code: string, venue?: string) {
    const [co, other] = [share(venue), share(venue)];
    const series = await co.future(code);
    await co.buy(series, 2, { tradeDate: MON, price: '40' });
    await other.instrument(other.isin);
    await co.margin(series, { [MON]: '40', [TUE]: '41' });
    await co.restate('contractAmend', { venue: co.venue, code, input: { isin: other.isin }, reason });
    return { co, other };
  }

  test("keeps its margin when the former share's run is cancelled", async () => {
    const { co, other } = await moved('MV6');

    expect(await co.must('variationMarginCancel', { ...co.day(TUE), reason }, 'count')).toMatchObject({ count: 0 });
    expect(await other.cash()).toEqual(['03-05 VARIATION_MARGIN 200.00']);
    await co.must('variationMarginCancel', { ...other.day(TUE), reason });
    expect(await other.cash()).toEqual([]);
  });

  test("brings no cancelled run back to the former share's futures", async () => {
    const { co } = await moved('MY6');
    const late = await co.future('MZ6');
    await co.must('variationMarginCancel', { ...co.day(TUE), reason });

    await expectNoMarginAfterAmending(co, late);
  });

  test("leaves no skipped day for the former share's close", async () => {
    // The close is of a whole venue, which no other test uses.
    const { co } = await moved('MW6', 'ICE_FUTURES_EUROPE');
    await co.future('MX6');

    // The moved future skipped Wednesday, but the one that stays was never held.
    const closed = await co.must('dayClose', { input: { venue: co.venue, date: THU } }, 'marginDays');
    expect(closed.marginDays).toEqual([THU]);
  });
});

test("a morning's actions keep their order when the first is booked again", async () => {
  const [co, acquirer] = [share(), share()];
  const taken = await co.option('TK', '10');
  const own = await acquirer.option('AQ', '10');
  await acquirer.act(split('1', '2'));
  const shareOffer = { acquirerIsin: acquirer.isin, sharesHeld: '1', sharesReceived: '1' };
  await co.act({ type: 'SHARE_OFFER', terms: { shareOffer } });
  await acquirer.act({ ...split('1', '5'), sequence: 2 });

  await acquirer.must('seriesAmend', { series: own, input: { strike: '20' }, reason, restate: true });
  // The acquirer's own option meets both splits. The one that is taken over between them meets the second.
  expect([await co.terms(own), await co.terms(taken)]).toEqual(['AQ 2 x100', 'TK 2 x100']);
});
