import { arrayOf, sql } from '../../database/sql.js';
import { distinct, indexBy } from '../../domain/collections.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { checkReason, quote } from '../../domain/text.js';
import { lockAllInstruments } from '../core/locks.js';
import { withdraw } from '../core/standing.js';
import { nothingToDo, type Write } from '../core/write.js';
import { lockSeries } from '../reference/series-refs.js';
import { carry } from '../replay/carry.js';
import { type Movement, readMovements, type RecordedMovement } from '../trades/movements.js';
import { endsOf } from './post-movements.js';

/** Undoes transfers and nettings in one step, each as of its own day. Returns how many were still standing. */
export async function cancelMovements(
  tx: Write,
  reference: string,
  alongWith: readonly string[],
  givenReason: string,
): Promise<number> {
  const reason = checkReason(givenReason);
  const references = distinct([reference, ...alongWith]);
  const fieldOf = (one: string): Field => (one === reference ? ['reference'] : ['alongWith', alongWith.indexOf(one)]);
  const read = async (): Promise<RecordedMovement[]> => {
    const latest = indexBy(await readMovements(tx, references), (movement) => movement.reference);
    return checkEach(
      references,
      (one) => latest.get(one) ?? refuse('NOT_FOUND', `There is no transfer or netting ${quote(one)}.`, fieldOf(one)),
    );
  };
  const lock = (some: readonly Movement[]): Promise<void> =>
    some.some(({ seriesId }) => seriesId === null)
      ? lockAllInstruments(tx)
      : lockSeries(tx, 'EXCLUSIVE', distinct(some.map(({ seriesId }) => seriesId)));
  await lock(await read());
  const named = await read();
  const movements = named.filter(({ cancelled }) => !cancelled);
  const gone = named
    .filter(({ cancelled }) => cancelled)
    .map((one) => `The ${one.kind.toLowerCase()} ${quote(one.reference)} was cancelled before.`);
  const [first] = movements;
  if (!first) return nothingToDo(tx, gone.join(' '));
  for (const warning of gone) tx.warnings.add(warning);

  await lock(movements);
  // Every party would read the reference, and several movements may have different parties.
  await tx.record({ reference: movements.length === 1 ? first.reference : undefined, reason });
  tx.movesBooked = true;
  const ids = movements.map(({ id }) => id);
  await withdraw(tx, 'movement', sql`w.id = ANY (${arrayOf(ids, 'bigint')})`);
  await carry(tx, await endsOf(tx, movements, (movement) => fieldOf(movement.reference)), {
    why:
      movements.length > 1 ? 'Transfers or nettings were cancelled.' : `A ${first.kind.toLowerCase()} was cancelled.`,
    corrects: true,
  });
  return movements.length;
}
