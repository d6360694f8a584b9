import { setTimeout as sleep } from 'node:timers/promises';
import type { Desk } from '../support/desk.js';

/** An instant after every write so far and before the next. */
export async function now() {
  const instant = new Date();
  while (Date.now() <= instant.getTime() + 1) await sleep(1);
  return instant.toISOString();
}

/** The one position that a filter finds, as lines such as "2024-03-05 ADJUSTMENT ABC +40 = 50". */
export async function historyOf(desk: Desk, filter: object, moment = {}) {
  const selection = 'history { nodes { date cause series { code } long short balance { net } } }';
  const [position, ...others] = await desk.all(
    'positions',
    { filter: { ...filter, includeFlat: true }, ...moment },
    selection,
  );
  if (others.length > 0) throw new Error('The filter finds several positions.');
  return position.history.nodes.map(
    ({ date, cause, series, long, short, balance }: any) =>
      `${date} ${cause} ${series.code} ${long < short ? '' : '+'}${long - short} = ${balance.net}`,
  );
}
