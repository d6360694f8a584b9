import { selectValues, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct } from '../../domain/collections.js';
import { certain, type Field, refuse } from '../../domain/refusal.js';
import { listSome, quote } from '../../domain/text.js';
import { inBatch, newVersions, type RecordKind } from '../core/references.js';
import type { Write } from '../core/write.js';
import { entriesOf } from '../positions/written.js';
import { accountResolver, HOUSE } from '../reference/members.js';
import { carry, type Touched } from '../replay/carry.js';
import { insertMovements, type NewMovement, readMovements } from '../trades/movements.js';

// What transfers and nettings have in common.

/** The clearing house holds only what is left over from others' records, so nothing moves to or from it. */
export async function memberAccountResolver(
  tx: Write,
  codes: readonly string[],
): Promise<(code: string, date: BusinessDate, field: Field) => number> {
  const account = await accountResolver(tx, codes);
  return (code, date, field) => {
    const { id } = account(code, date, field);
    return id === HOUSE
      ? refuse('INVALID', `${code} is the clearing house. Name a member's account, or book a trade.`, field)
      : id;
  };
}

const MOVEMENT: RecordKind = {
  name: 'transfer or netting',
  article: 'a',
  toReplace: 'Use a new one, or remove that with movementCancel first.',
  toRestore: 'To book one again, give it a new reference.',
  reusable: true,
};

/** Books those that are new and returns how many. */
export async function bookMovements(tx: Write, movements: readonly NewMovement[], why: string): Promise<number> {
  const stored = await readMovements(
    tx,
    movements.map(({ reference }) => reference),
  );
  const versions = newVersions<NewMovement>(tx.warnings, MOVEMENT, movements, stored, inBatch);
  const fresh = [...versions.keys()];
  if (fresh.length === 0) return 0;

  const transactionId = await tx.record();
  if (fresh.some(({ kind }) => kind === 'TRANSFER')) tx.movesBooked = true;
  const ids = await insertMovements(tx, versions);
  const places = new Map(movements.map((movement, index) => [movement, index]));
  await carry(tx, await endsOf(tx, fresh, (movement) => ['input', certain(places.get(movement), 'a place')]), { why });

  const written = sql`SELECT DISTINCT e.movement_id FROM ${entriesOf(tx, {}, 'position', sql`${transactionId}::bigint`)}`;
  const moved = new Set(await selectValues<number | null>(tx.db, written));
  const idle = fresh.filter((_, i) => !moved.has(ids[i] ?? 0)).map(({ reference }) => quote(reference));
  if (idle.length > 0)
    tx.warnings.add(`Recorded, but the account holds nothing to move on that day: ${listSome(idle)}.`);
  return fresh.length;
}

/** The holdings on both sides. A whole account counts in every series in which it may be open on that day. */
export async function endsOf(
  tx: Write,
  movements: readonly NewMovement[],
  fieldOf: (movement: NewMovement) => Field,
): Promise<Touched[]> {
  const touched: Touched[][] = [];
  for (const movement of movements) {
    const { date, fromId, toId, seriesId } = movement;
    const held = sql`SELECT series_id FROM position WHERE account_id = ${fromId} AND (long <> 0 OR short <> 0 OR last_date >= ${date}::date)`;
    const seriesIds = seriesId === null ? await selectValues<number>(tx.db, held) : [seriesId];
    const field = fieldOf(movement);
    touched.push(
      seriesIds.flatMap((id) =>
        distinct([toId, fromId]).map((accountId) => ({ seriesId: id, accountId, date, field })),
      ),
    );
  }
  return touched.flat();
}
