import { arrayOf, select, sql } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import { nameSeries } from '../../domain/market.js';
import { certain, type Field, refuse } from '../../domain/refusal.js';
import { type Adjustment, adjustmentsOfSeries, type Effect, readEffects } from '../actions/adjustments.js';
import { cumCutoff, rebookEffects } from '../actions/effects.js';
import { termsOn } from '../core/knowledge.js';
import type { Write } from '../core/write.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from '../reference/series.js';
import { rebookMargin } from '../settlement/margin.js';
import { balances } from './balances.js';
import { checkPositions } from './check-positions.js';
import { type Movement, movementRows, postEntries } from './post-entries.js';
import { type Holding, holdingKey, inScope, scopeOf } from './scope.js';

export interface BookedMovement extends Movement {
  /** The input that caused it. */
  field: Field;
  /** Something has already been derived from its series' positions on or after its day. */
  late: boolean;
}

type Late = Holding & { date: BusinessDate; field: Field };

/** Books what trades and exercises do to positions. Late ones are carried through all that has happened since. */
export async function postMovements(tx: Write, movements: readonly BookedMovement[]): Promise<void> {
  const { doubtful } = await postEntries(tx, movementRows(movements));
  const late = movements.filter((movement) => movement.late);
  const carried = late.length > 0 ? await carry(tx, late) : [];
  if (!doubtful && late.length === 0) return;

  await checkPositions(tx, scopeOf([...movements, ...carried]), ({ seriesId, accountId }) => {
    const own = movements.filter((m) => m.seriesId === seriesId && m.accountId === accountId);
    return (own.findLast(({ long, short }) => long < 0 || short < 0) ?? own.at(-1))?.field;
  });
}

/** Returns every holding that was touched, those in O-classes included. */
async function carry(tx: Write, movements: readonly Late[]): Promise<Late[]> {
  const late = [...movements];
  for (const adjustment of await adjustmentsOfSeries(tx, scopeOf(late).seriesIds)) {
    const { effectiveDate } = adjustment;
    const before = late.filter(({ date }) => date < effectiveDate);
    const effects = before.length > 0 ? await readEffects(tx, adjustment.id, scopeOf(before).seriesIds) : [];
    const effectOf = indexBy(effects, ({ seriesId }) => seriesId);
    const affected: Late[] = [];
    for (const holding of before) {
      const effect = effectOf.get(holding.seriesId);
      if (!effect) continue;
      affected.push(holding);
      // Dated the day before, so that a second action on the same day finds it too.
      if (effect.remainderId) late.push({ ...holding, seriesId: effect.remainderId, date: addDays(effectiveDate, -1) });
    }
    await checkNotOpened(tx, adjustment, effectOf, affected);
    if (affected.length > 0) await rebookEffects(tx, adjustment, effects, scopeOf(affected), 'ADJUSTMENT');
  }

  const scope = scopeOf(late);
  const [expired] = await select<Series>(
    tx.db,
    sql`
      SELECT ${SERIES_COLUMNS} FROM ${SERIES_TABLES} JOIN series_expiry x ON x.series_id = s.id
      WHERE s.id = ANY (${arrayOf(scope.seriesIds)}) AND ${termsOn(tx, 'series', 't', sql`s.expiry`)} LIMIT 1`,
  );
  if (expired) {
    const message = `The expiry of ${nameSeries(expired)} has been booked, so its positions can no longer change.`;
    refuse('LATER_ACTIVITY', message, late.find(({ seriesId }) => seriesId === expired.id)?.field);
  }
  await rebookMargin(
    tx,
    scope,
    late.map(({ date }) => date).reduce((a, b) => (a < b ? a : b)),
  );
  return late;
}

/** Where an action relied on nobody holding a series, a late entry must leave it so at the last cum close. */
async function checkNotOpened(
  tx: Write,
  adjustment: Adjustment,
  effects: ReadonlyMap<number, Effect>,
  holdings: readonly Late[],
): Promise<void> {
  const doubtful = holdings.filter(({ seriesId }) => {
    const { treatment, cashPerContract } = certain(effects.get(seriesId), 'an effect');
    return treatment === 'NO_OPEN_INTEREST' || (treatment === 'CLOSED_OUT' && cashPerContract === null);
  });
  if (doubtful.length === 0) return;
  const open = sql`${inScope(scopeOf(doubtful), 'p')} AND (b.long <> 0 OR b.short <> 0)`;
  const [opened] = await select<Holding>(tx.db, sql`${balances(tx, cumCutoff(adjustment), open)} LIMIT 1`);
  if (!opened) return;

  const { treatment, code } = certain(effects.get(opened.seriesId), 'an effect');
  const field = doubtful.find((holding) => holdingKey(holding) === holdingKey(opened))?.field;
  const { noticeRef } = adjustment.details;
  if (treatment === 'CLOSED_OUT') {
    const message = `${noticeRef} closed series ${opened.seriesId} of ${code} out with no fair value or price. Correct the action first.`;
    refuse('MISSING_PRICE', message, field);
  }
  const message =
    `${noticeRef} left ${code} unadjusted as it had no open interest, which this would change. ` +
    'Correct the action with the override adjustFuturesWithoutOpenInterest first.';
  refuse('LATER_ACTIVITY', message, field);
}
