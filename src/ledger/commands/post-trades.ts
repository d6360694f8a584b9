import type { BusinessDate } from '../../domain/business-date.js';
import { checkNotNegative, checkWhole, type DecimalText } from '../../domain/decimal.js';
import { MAX_QUANTITY, type SeriesRef, type Venue } from '../../domain/market.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { checkText, listSome, quote } from '../../domain/text.js';
import { type FieldOf, inBatch, newVersions, type RecordKind } from '../core/references.js';
import type { Write } from '../core/write.js';
import { lockLiveSeries } from '../reference/live-series.js';
import { accountResolver, HOUSE } from '../reference/members.js';
import { isLate, type Settled, SETTLED_FIELDS } from '../reference/series-refs.js';
import { carry, type Touched } from '../replay/carry.js';
import { insertTrades, type NewTrade, readTrades } from '../trades/trade-rows.js';
import { dependsOnPosition, type PositionEffect } from '../trades/trades.js';
import { warnOfOddDays } from './odd-days.js';

export interface TradeInput {
  reference: string;
  tradeDate: BusinessDate;
  series: SeriesRef;
  buyer?: string;
  seller?: string;
  buyerEffect?: PositionEffect;
  sellerEffect?: PositionEffect;
  quantity: number;
  price?: DecimalText;
  /** A position brought in from another book: no trade took place, so no margin runs from a price. */
  opening?: boolean;
}

const TRADE: RecordKind = {
  name: 'trade',
  article: 'a',
  toReplace: 'Use a new one, or change that trade with tradeCorrect.',
  toRestore: 'To make one stand again, send it to tradeCorrect.',
  reusable: false,
};

/** A trade as it would be stored, and what booking it needs to know. */
export interface CheckedTrade {
  trade: NewTrade;
  venue: Venue;
  field: Field;
  /** Something may already have been derived from its holdings on or after its day. */
  late: boolean;
}

/** Books the trades that are new and returns how many. `fieldOf` places an index in the caller's own input. */
export async function postTrades(tx: Write, inputs: readonly TradeInput[], fieldOf = inBatch): Promise<number> {
  return (await bookTrades(tx, inputs, fieldOf)).length;
}

/** The same, returning the new trades' references. */
export async function bookTrades(tx: Write, inputs: readonly TradeInput[], fieldOf = inBatch): Promise<string[]> {
  if (inputs.length === 0) return [];
  const checked = await checkTrades(tx, inputs, fieldOf);
  const trades = checked.map(({ trade }) => trade);
  // A quick write takes every trade to be new. If one is not, the unique index fails it.
  const stored = tx.quick
    ? []
    : await readTrades(
        tx,
        trades.map(({ reference }) => reference),
      );
  const versions = newVersions<NewTrade>(tx.warnings, TRADE, trades, stored, fieldOf);
  if (versions.size === 0) return [];

  const traded = checked.filter(({ trade }) => versions.has(trade) && !trade.opening);
  await warnOfOddDays(
    tx,
    'A trade',
    traded.map(({ trade, venue }) => ({ venue, date: trade.date })),
  );
  warnOfIdleEffects(tx, [...versions.keys()]);
  if (tx.quick && tx.warnings.size > 0) throw new Error('A quick write met a trade that needs a warning.');

  const { doubtful } = await insertTrades(tx, versions);
  const unsettled = checked.filter(
    ({ trade, late }) => versions.has(trade) && (late || doubtful || dependsOnPosition(trade)),
  );
  if (unsettled.length > 0 && tx.quick) throw new Error('A quick write met a trade that needs a replay.');
  await carry(tx, sidesOf(unsettled), { why: 'A trade was booked late.' });
  return [...versions.keys()].map(({ reference }) => reference);
}

function warnOfIdleEffects(tx: Write, trades: readonly NewTrade[]): void {
  for (const side of ['buyer', 'seller'] as const) {
    const idle = trades.filter((trade) => trade[`${side}Id`] === HOUSE && trade[`${side}Effect`] !== 'OPEN');
    if (idle.length === 0) continue;
    const named = listSome(idle.map(({ reference }) => quote(reference)));
    tx.warnings.add(
      `The ${side}Effect of ${named} has no effect: that side is the clearing house, whose position is net.`,
    );
  }
}

/** The holdings that trades change. Those that close come last, as they are the ones to blame for a shortfall. */
export function sidesOf(trades: readonly Pick<CheckedTrade, 'trade' | 'field'>[]): Touched[] {
  const sides = trades.flatMap(({ trade: { seriesId, date, buyerId, sellerId, buyerEffect, sellerEffect }, field }) => [
    { seriesId, date, field, accountId: buyerId, closes: buyerEffect === 'CLOSE' },
    { seriesId, date, field, accountId: sellerId, closes: sellerEffect === 'CLOSE' },
  ]);
  return sides.sort((a, b) => Number(a.closes) - Number(b.closes));
}

/** Locks the trades' series and resolves what they name. Trades that only add or subtract need not wait for each other. */
export async function checkTrades(tx: Write, inputs: readonly TradeInput[], fieldOf: FieldOf): Promise<CheckedTrade[]> {
  const mode = tx.restate || inputs.some(dependsOnPosition) ? 'EXCLUSIVE' : 'SHARED';
  const dated = inputs.map(({ series, tradeDate }) => ({ series, date: tradeDate }));
  const liveSeries = await lockLiveSeries<Settled>(tx, mode, dated, SETTLED_FIELDS);
  const account = await accountResolver(
    tx,
    inputs.flatMap(({ buyer, seller }) => [buyer, seller]),
  );
  return checkEach(inputs, (input, index): CheckedTrade => {
    const path = fieldOf(index);
    const at = (name: string): Field => [...path, name];
    const {
      reference,
      tradeDate: date,
      quantity,
      price = null,
      buyerEffect = 'OPEN',
      sellerEffect = 'OPEN',
      opening = false,
    } = input;
    const [name, field] = [quote(checkText(reference, 'reference', at('reference'))), at('quantity')];
    checkWhole(quantity, 1, MAX_QUANTITY, `quantity of ${name}`, field);
    if (price !== null) checkNotNegative(price, `price of ${name}`, at('price'));
    const series = liveSeries(index, at('series'));
    const [buyer, seller] = [account(input.buyer, date, at('buyer')), account(input.seller, date, at('seller'))];
    if (buyer.id === seller.id) {
      refuse('INVALID', `The trade ${name} needs a buyer or a seller, and they must differ.`, at('seller'));
    }
    return {
      trade: {
        reference,
        opening,
        date,
        seriesId: series.id,
        buyerId: buyer.id,
        sellerId: seller.id,
        buyerEffect,
        sellerEffect,
        quantity,
        price,
      },
      venue: series.venue,
      field,
      late: tx.restate || isLate(series, date) || isLate(buyer, date) || isLate(seller, date),
    };
  });
}
