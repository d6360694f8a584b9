import { type Action, dateOf, Impossible, type Market, type Share, STANDARD_LOT } from './facts.js';
import { exact, type Fraction } from './fraction.js';
import { ratioOf, rulesOf } from './rules.js';
import { copyOf, type Deliverable, isHeld, pay, type Series, type World } from './world.js';

const isBasket = (deliverable: Deliverable) => Object.values(deliverable).join() !== '1';

/** Applies one action on the morning of its day. Returns how it counts each series' contracts, such as "x2". */
export function adjust(world: World, market: Market, action: Action) {
  const { event, share, newCodes } = action;
  const rules = rulesOf(market, action.day);
  const ratio = ratioOf(event).round(rules.ratioDecimals);
  const whole = event.kind === 'split' && !rules.eurex && event.after % event.before === 0;
  const times = whole ? event.after / event.before : 1;
  const takeover = event.kind === 'share offer';
  const affected = world.series.filter(({ deliverable }) => deliverable[share]);
  action.heldFutures ??= affected.filter((series) => series.future && isHeld(series)).map(({ code }) => code);
  const counts: Record<string, string> = {};

  function payLongs(series: Series, kind: string, perContract: Fraction) {
    for (const [account, { long, short }] of Object.entries(series.held)) {
      pay(world, `${dateOf(market, action.day)} ${account} ${series.key} ${kind}`, perContract.times(long - short));
    }
  }

  function deliverableAfter(before: Deliverable) {
    const { [share]: quantity, ...after } = before;
    const add = (to: Share, more: Fraction) => (after[to] = more.plus(after[to] ?? 0).round(8));
    add(takeover ? event.acquirer : share, isBasket(before) ? quantity!.over(ratio) : quantity!);
    if (event.kind === 'package spin-off') add('Z', quantity!.over(event.held));
    return after as Deliverable;
  }

  function closeOut(series: Series, fairValue: string | undefined) {
    if (fairValue === undefined && isBasket(series.deliverable)) throw new Impossible('a basket has no fair value');
    if (isHeld(series)) {
      const paidUpTo = series.future ? series.mark : 0;
      if (fairValue === undefined || paidUpTo === undefined) throw new Impossible('a close-out lacks a price');
      payLongs(series, 'CLOSE_OUT', exact(fairValue).minus(paidUpTo).times(series.lot));
    }
    world.series = world.series.filter((other) => other !== series);
    return 'x0';
  }

  function byRatio(series: Series, newCode: string | undefined) {
    const decimals = series.future ? rules.futureLotDecimals : rules.optionLotDecimals;
    const lot = whole ? series.lot : series.lot.over(ratio).round(decimals);
    if (!series.future && !whole && rules.equalises && series.mark) {
      const gained = series.mark.times(lot.times(ratio).minus(series.lot));
      payLongs(series, 'EQUALISATION', (rules.eurex ? gained : gained.round(2)).times(-1));
    }
    series.lot = lot;
    series.strike = series.strike?.times(ratio).round(2);
    series.mark = series.future ? series.mark?.times(ratio).round(4) : series.mark?.times(ratio);
    if (lot.is(0) || series.strike?.is(0)) throw new Impossible('a lot or strike rounds to zero');
    if (rules.eurex) series.version++;
    for (const position of Object.values(series.held)) {
      position.long *= times;
      position.short *= times;
    }

    const above = lot.minus(STANDARD_LOT);
    if (newCode && above.sign > 0 && !rules.eurex && !takeover) {
      world.series.push({ ...copyOf(series), key: `${series.key}/${action.reference}`, code: newCode, lot: above });
      series.lot = exact(STANDARD_LOT);
      return `x${times} divided`;
    }
    if (newCode && (above.sign !== 0 || takeover)) series.code = newCode;
    return `x${times}`;
  }

  function adjustSeries(series: Series) {
    if (event.kind === 'cash offer') return closeOut(series, event.fairValues[series.key]);
    const [basket, newCode] = [isBasket(series.deliverable), newCodes[series.code]];
    series.deliverable = deliverableAfter(series.deliverable);
    if (basket || event.kind === 'package spin-off') {
      series.code = newCode ?? series.code;
      return 'x1';
    }
    if (!series.future || action.heldFutures!.includes(series.code)) return byRatio(series, newCode);
    if (isHeld(series)) throw new Impossible('a future that was left alone has open interest');
    return 'x1';
  }

  const renamed = affected.map(({ code }) => code).filter((code) => newCodes[code]);
  for (const series of affected) counts[series.key] = adjustSeries(series);
  for (const [code, deliverable] of Object.entries(world.contracts)) {
    if (!deliverable[share]) continue;
    if (event.kind === 'cash offer' || (takeover && renamed.includes(code))) delete world.contracts[code];
    else if (event.kind !== 'package spin-off' || !newCodes[code]) {
      world.contracts[code] = deliverableAfter(deliverable);
    }
  }
  return counts;
}
