import type { Caller } from '../access/caller.js';
import { quickWrite, write } from '../core/write.js';
import type { Ledger } from '../ledger.js';
import { bookTrades, postTrades, type TradeInput } from './post-trades.js';

// Small calls that one caller has in flight together share a transaction, as PostgreSQL's commits share a flush. No
// call waits for company, and none is answered before the commit. If anything at all goes wrong, each runs alone.

interface Call {
  trades: readonly TradeInput[];
  answer: (count: number | Promise<number>) => void;
}

const COMMAND = 'tradesPost';
const SMALL_CALL = 20;
const MAX_CALLS = 100;

/** For each caller with a group being booked, the calls that have come since. */
const waiting = new WeakMap<Ledger, Map<string, Call[]>>();

/** Books a call's trades, all or none, and returns how many are new. */
export function submitTrades(ledger: Ledger, caller: Caller, trades: readonly TradeInput[]): Promise<number> {
  if (trades.length > SMALL_CALL) return bookAlone(ledger, caller, trades);
  const queues = waiting.get(ledger) ?? new Map<string, Call[]>();
  waiting.set(ledger, queues);
  return new Promise((answer) => {
    if (queues.get(caller.id)?.push({ trades, answer })) return;
    const queue = [{ trades, answer }];
    queues.set(caller.id, queue);
    void (async () => {
      while (queue.length > 0) await bookGroup(ledger, caller, takeIndependent(queue));
      queues.delete(caller.id);
    })();
  });
}

function bookAlone(ledger: Ledger, caller: Caller, trades: readonly TradeInput[]): Promise<number> {
  return write(ledger, caller, COMMAND, (tx) => postTrades(tx, trades));
}

/** The calls at the head of the queue, up to one whose outcome could depend on another's. */
function takeIndependent(queue: Call[]): Call[] {
  const references = new Set<string>();
  const closedBy = new Map<string | undefined, boolean>();
  const dependent = queue.findIndex(({ trades }, index) => {
    const closes = trades.some((trade) => trade.buyerEffect === 'CLOSE' || trade.sellerEffect === 'CLOSE');
    const accounts = trades.flatMap(({ buyer, seller }) => [buyer, seller]).filter((code) => code !== undefined);
    if (index === MAX_CALLS || trades.some(({ reference }) => references.has(reference))) return true;
    if (accounts.some((code) => closedBy.has(code) && (closes || closedBy.get(code)))) return true;
    for (const { reference } of trades) references.add(reference);
    for (const code of accounts) closedBy.set(code, closes);
    return false;
  });
  return queue.splice(0, dependent < 0 ? queue.length : dependent);
}

async function bookGroup(ledger: Ledger, caller: Caller, calls: readonly Call[]): Promise<void> {
  try {
    const all = calls.flatMap(({ trades }) => trades);
    const booked = new Set(await quickWrite(ledger, caller, COMMAND, (tx) => bookTrades(tx, all)));
    for (const { trades, answer } of calls) answer(trades.filter(({ reference }) => booked.delete(reference)).length);
  } catch {
    for (const { trades, answer } of calls) answer(bookAlone(ledger, caller, trades));
  }
}
