import { arrayOf, insertedIds, insertInto, PREPARED, probe, select, sql } from '../../database/sql.js';
import { certain } from '../../domain/refusal.js';
import type { Write } from '../core/write.js';
import { type EntryCause, entryRows, type NewEntry, type Posted, postEntries } from '../positions/post-entries.js';
import { dependsOnPosition, type RecordedTrade, selectTrades, sideOf, type Trade } from './trades.js';

export type NewTrade = Omit<Trade, 'id' | 'transactionId'>;

/** Every version of the trades with these references, oldest first. */
export function readTrades(tx: Write, references: readonly string[]): Promise<RecordedTrade[]> {
  const from = sql`unnest(${arrayOf(new Set(references), 'text')}) wanted, ${probe(sql`SELECT * FROM trade WHERE reference = wanted`)} t`;
  return select<RecordedTrade>(tx.db, sql`${selectTrades(tx, from, sql`TRUE`)} ORDER BY t.id`);
}

/** Records trades, each with its version, and posts the entries that are certain from the start. */
export async function insertTrades(tx: Write, versions: ReadonlyMap<NewTrade, number>): Promise<Posted> {
  const [trades, transactionId] = [[...versions.keys()], await tx.record()];
  const insert = insertInto('trade', trades, {
    reference: ['text', (t) => t.reference],
    version: ['int', (t) => versions.get(t)],
    opening: ['boolean', (t) => t.opening],
    date: ['date', (t) => t.date],
    series_id: ['int', (t) => t.seriesId],
    buyer_id: ['int', (t) => t.buyerId],
    seller_id: ['int', (t) => t.sellerId],
    buyer_effect: ['position_effect', (t) => t.buyerEffect],
    seller_effect: ['position_effect', (t) => t.sellerEffect],
    quantity: ['int', (t) => t.quantity],
    price: ['numeric', (t) => t.price],
    transaction_id: ['bigint', () => transactionId],
  });
  const ids = await insertedIds(tx.db, sql`${PREPARED} ${insert}`);
  const entries = trades.flatMap((trade, i) =>
    entriesOfTrade(certain(ids[i], 'an id'), trade, trade.opening ? 'OPENING' : 'TRADE'),
  );
  return postEntries(tx, sql`${PREPARED} ${entryRows(entries)}`);
}

export async function insertCancellation(tx: Write, trade: Trade): Promise<void> {
  await tx.db.tradeCancellation.create({ data: { tradeId: trade.id, transactionId: await tx.record() } });
  const entries = entriesOfTrade(trade.id, trade, 'TRADE_CANCELLATION');
  await postEntries(tx, entryRows(entries.map((entry) => ({ ...entry, long: -entry.long, short: -entry.short }))));
}

/** None for a trade that depends on what is held: those are the replay's to work out. */
function entriesOfTrade(tradeId: number, trade: NewTrade, cause: EntryCause): NewEntry[] {
  if (dependsOnPosition(trade)) return [];
  const shared = { seriesId: trade.seriesId, date: trade.date, cause, tradeId };
  return [
    { accountId: trade.buyerId, ...shared, ...sideOf(trade, 'buyer') },
    { accountId: trade.sellerId, ...shared, ...sideOf(trade, 'seller') },
  ];
}
