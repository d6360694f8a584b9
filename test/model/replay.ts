import { adjust } from './adjust.js';
import { CONTRACTS, dateOf, DAYS, type Facts, Impossible, isFuture, type Market, slot, type Trade } from './facts.js';
import { exact, type Fraction } from './fraction.js';
import { copyOf, pay, type Series, type World } from './world.js';

/** Lives through every day from the first, as if each fact had been known on time. Nothing is ever carried or undone. */
export function replay(market: Market, facts: Facts) {
  const contracts = Object.fromEntries(CONTRACTS.map((code) => [code, { [code[1]!]: exact(1) }]));
  const world: World = { contracts, series: [], cash: {} };
  const snapshot = (): World => ({
    contracts: { ...world.contracts },
    series: world.series.map(copyOf),
    cash: { ...world.cash },
  });
  const mornings: World[] = [];
  const closes: (World & { expired: Series[] })[] = [];
  const counts: Record<string, Record<string, string>> = {};
  const expired: Series[] = [];

  for (let day = 0; day < DAYS; day++) {
    const date = dateOf(market, day);
    const today = <T extends { day: number }>(items: T[]) => items.filter((item) => item.day === day);
    expired.push(...world.series.filter(({ expiry }) => expiry < date));
    world.series = world.series.filter(({ expiry }) => expiry >= date);
    for (const action of today(facts.actions)) counts[action.reference] = adjust(world, market, action);
    mornings.push(snapshot());

    for (const { key, code, expiry, strike, lot } of today(facts.listings)) {
      const deliverable = world.contracts[code];
      if (!deliverable) throw new Impossible('a series is listed in a retired contract');
      const terms = { strike: strike ? exact(strike) : undefined, lot: exact(lot), version: 0, deliverable };
      world.series.push({ key, code, future: isFuture(code), expiry, ...terms, held: {} });
    }
    const trades = today(facts.trades);
    if (trades.some(({ key }) => !world.series.some((series) => series.key === key))) {
      throw new Impossible('a trade is in a series that is not live');
    }
    for (const series of world.series) {
      const own = trades.filter(({ key }) => key === series.key);
      const price = facts.prices[slot(series.key, day)];
      const close = price === undefined ? undefined : exact(price);
      if (facts.margined.includes(slot(series.key, day))) margin(world, date, series, own, close);
      trade(series, own);
      series.mark = close;
    }
    closes.push({ ...snapshot(), expired: [...expired] });
  }
  return { mornings, closes, counts };
}

export type History = ReturnType<typeof replay>;

function trade({ held }: Series, trades: Trade[]) {
  const of = (account: string) => (held[account] ??= { long: 0, short: 0 });
  for (const { buyer, seller, buyerEffect, sellerEffect, quantity } of trades) {
    if (buyer && buyerEffect === 'OPEN') of(buyer).long += quantity;
    else if (buyer) of(buyer).short -= quantity;
    if (seller && sellerEffect === 'OPEN') of(seller).short += quantity;
    else if (seller) of(seller).long -= quantity;
  }
  if (Object.values(held).some(({ long, short }) => long < 0 || short < 0)) {
    throw new Impossible('more is closed than is held');
  }
}

function margin(world: World, date: string, series: Series, trades: Trade[], close: Fraction | undefined) {
  const gains: Record<string, Fraction> = {};
  const gain = (account: string | undefined, quantity: number, from: Fraction | undefined) => {
    if (!account || quantity === 0) return;
    if (!from || !close) throw new Impossible('margin lacks a price');
    const move = close.minus(from).times(series.lot).times(quantity);
    gains[account] = move.plus(gains[account] ?? 0);
  };
  for (const [account, { long, short }] of Object.entries(series.held)) gain(account, long - short, series.mark);
  for (const { buyer, seller, quantity, price } of trades) {
    gain(buyer, quantity, exact(price));
    gain(seller, -quantity, exact(price));
  }
  for (const [account, amount] of Object.entries(gains)) {
    pay(world, `${date} ${account} ${series.key} VARIATION_MARGIN`, amount);
  }
}
