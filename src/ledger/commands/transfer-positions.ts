import type { BusinessDate } from '../../domain/business-date.js';
import { checkNotNegative, checkWhole, type DecimalText } from '../../domain/decimal.js';
import { MAX_QUANTITY, type SeriesRef, type Venue } from '../../domain/market.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { checkText, quote } from '../../domain/text.js';
import { lockAllInstruments } from '../core/locks.js';
import type { Write } from '../core/write.js';
import { lockedSeriesResolver } from '../reference/series-refs.js';
import type { Movement, NewMovement } from '../trades/movements.js';
import { warnOfFutureDays, warnOfOddDays } from './odd-days.js';
import { bookMovements, memberAccountResolver } from './post-movements.js';

export interface TransferInput {
  reference: string;
  date: BusinessDate;
  from: string;
  to: string;
  series?: SeriesRef;
  long?: number;
  short?: number;
  price?: DecimalText;
}

/** Books the transfers that are new and returns how many. */
export async function transferPositions(tx: Write, inputs: readonly TransferInput[]): Promise<number> {
  if (inputs.some(({ series }) => !series)) await lockAllInstruments(tx);
  const resolver = await lockedSeriesResolver(
    tx,
    'EXCLUSIVE',
    inputs.flatMap(({ series }) => series ?? []),
  );
  const account = await memberAccountResolver(
    tx,
    inputs.flatMap(({ from, to }) => [from, to]),
  );
  const days: { venue: Venue; date: BusinessDate }[] = [];
  const movements = checkEach(inputs, (input, index): NewMovement => {
    const at = (name: string): Field => ['input', index, name];
    const { reference, date, price = null } = input;
    checkText(reference, 'reference', at('reference'));
    const [fromId, toId] = [account(input.from, date, at('from')), account(input.to, date, at('to'))];
    if (fromId === toId) refuse('INVALID', `The transfer ${quote(reference)} needs two different accounts.`, at('to'));
    const series = input.series && resolver.live(input.series, date, at('series'));
    if (series) days.push({ venue: series.venue, date });
    const stray = (['long', 'short', 'price'] as const).find((name) => input[name] !== undefined);
    if (stray && !series) {
      refuse(
        'INVALID',
        `The transfer ${quote(reference)} has a ${stray}, so it needs a series. Leave both out to move the whole account.`,
        at('series'),
      );
    }
    if (price !== null) checkNotNegative(price, `price of ${quote(reference)}`, at('price'));
    if (price !== null && series?.kind === 'OPTION')
      tx.warnings.add('The price of a transfer of options is kept, but moves no cash.');
    return {
      reference,
      kind: 'TRANSFER',
      date,
      fromId,
      toId,
      seriesId: series?.id ?? null,
      ...quantitiesOf(input, at),
      price,
    };
  });
  await warnOfOddDays(tx, 'A transfer', days);
  // A whole account has no one venue.
  warnOfFutureDays(
    tx,
    'A transfer',
    inputs.filter(({ series }) => !series).map(({ date }) => date),
  );
  return bookMovements(tx, movements, 'A transfer was booked late.');
}

function quantitiesOf(input: TransferInput, at: (name: string) => Field): Pick<Movement, 'long' | 'short'> {
  if (input.long === undefined && input.short === undefined) return { long: null, short: null };
  const { reference, long = 0, short = 0 } = input;
  checkWhole(long, 0, MAX_QUANTITY, `long of ${quote(reference)}`, at('long'));
  checkWhole(short, 0, MAX_QUANTITY, `short of ${quote(reference)}`, at('short'));
  if (long + short === 0) {
    refuse(
      'INVALID',
      `The transfer ${quote(reference)} moves nothing. Leave long and short out to move the whole position.`,
      at('long'),
    );
  }
  return { long, short };
}
