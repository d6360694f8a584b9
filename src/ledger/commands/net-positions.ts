import type { BusinessDate } from '../../domain/business-date.js';
import { checkWhole } from '../../domain/decimal.js';
import { MAX_QUANTITY, type SeriesRef, type Venue } from '../../domain/market.js';
import { checkEach, type Field } from '../../domain/refusal.js';
import { checkText, quote } from '../../domain/text.js';
import type { Write } from '../core/write.js';
import { lockedSeriesResolver } from '../reference/series-refs.js';
import type { NewMovement } from '../trades/movements.js';
import { warnOfOddDays } from './odd-days.js';
import { bookMovements, memberAccountResolver } from './post-movements.js';

export interface NettingInput {
  reference: string;
  date: BusinessDate;
  account: string;
  series: SeriesRef;
  quantity: number;
}

/** Books the nettings that are new and returns how many. */
export async function netPositions(tx: Write, inputs: readonly NettingInput[]): Promise<number> {
  const resolver = await lockedSeriesResolver(
    tx,
    'EXCLUSIVE',
    inputs.map(({ series }) => series),
  );
  const account = await memberAccountResolver(
    tx,
    inputs.map((input) => input.account),
  );
  const days: { venue: Venue; date: BusinessDate }[] = [];
  const movements = checkEach(inputs, (input, index): NewMovement => {
    const at = (name: string): Field => ['input', index, name];
    const { reference, date, quantity } = input;
    checkText(reference, 'reference', at('reference'));
    checkWhole(quantity, 1, MAX_QUANTITY, `quantity of ${quote(reference)}`, at('quantity'));
    const fromId = account(input.account, date, at('account'));
    const { id: seriesId, venue } = resolver.live(input.series, date, at('series'));
    days.push({ venue, date });
    return {
      reference,
      kind: 'NETTING',
      date,
      fromId,
      toId: null,
      seriesId,
      long: quantity,
      short: quantity,
      price: null,
    };
  });
  await warnOfOddDays(tx, 'A netting', days);
  return bookMovements(tx, movements, 'A netting was booked late.');
}
