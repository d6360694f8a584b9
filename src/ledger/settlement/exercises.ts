import { sharesIn } from '../../adjustment/components.js';
import { deliver, type Delivery } from '../../adjustment/exercise.js';
import { allOf, arrayOf, given, select, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { indexBy } from '../../domain/collections.js';
import { decimal, type DecimalText } from '../../domain/decimal.js';
import { nameSeries } from '../../domain/market.js';
import { certain, type Field, refuse } from '../../domain/refusal.js';
import { known, type Reader } from '../core/knowledge.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import type { Versioned } from '../core/references.js';
import { withdrawn } from '../core/standing.js';
import { batched, type View } from '../core/view.js';
import { type Instrument, isinOn, readInstruments } from '../reference/instruments.js';
import { type AccountFilter, eitherInScope } from '../reference/members.js';
import { type Series, type SeriesFilter, seriesMatching } from '../reference/series.js';

export interface Exercise extends Versioned {
  id: number;
  reference: string;
  date: BusinessDate;
  seriesId: number;
  holderId: number;
  writerId: number;
  quantity: number;
  /** By instrument id. */
  prices: Record<string, DecimalText>;
  /** Under the terms that now hold on its day. */
  delivery: Delivery;
  /** Made by a day's close. */
  automatic: boolean;
  transactionId: number;
}

export interface ExerciseFilter extends AccountFilter, SeriesFilter {
  reference?: string;
  from?: BusinessDate;
}

/** What the exercise `x` delivers. */
export function deliveryOf(reader: Reader): Sql {
  return sql`coalesce((
    SELECT d.delivery FROM exercise_delivery d WHERE d.exercise_id = x.id AND ${known(reader, 'd')} ORDER BY d.id DESC LIMIT 1), x.delivery)`;
}

/** Every version of the exercises `x` that meet a condition. */
function selectExercises(reader: Reader, condition: Sql): Sql {
  return sql`
    SELECT x.id, x.reference, x.version, x.date, x.series_id, x.holder_id, x.writer_id, x.quantity, x.prices, x.automatic, x.transaction_id,
           ${deliveryOf(reader)} AS delivery, ${withdrawn(reader, 'exercise', 'x')} AS cancelled
    FROM exercise x WHERE ${known(reader, 'x')} AND ${condition}`;
}

export function readExercises(reader: Reader, condition: Sql): Promise<Exercise[]> {
  return select<Exercise>(reader.db, sql`${selectExercises(reader, condition)} ORDER BY x.id`);
}

/** Reached only from an entry within the caller's scope. */
export const findExercise = batched(async (view, ids: readonly number[]) =>
  indexBy(await readExercises(view, sql`x.id = ANY (${arrayOf(ids)})`), ({ id }) => id),
);

export function listExercises(view: View, filter: ExerciseFilter, request: PageRequest): SeenPage<Exercise> {
  return pageOfRows<Exercise>(view, request, 'exercises', { id: 'int' }, async (at) => {
    const condition = allOf(
      eitherInScope(at, sql`x.holder_id`, sql`x.writer_id`, filter),
      await seriesMatching(at, sql`x.series_id`, filter, 'EVER'),
      given(filter.reference, (reference) => sql`x.reference = ${reference}`),
      given(filter.from, (date) => sql`x.date >= ${date}::date`),
      given(at.until, (date) => sql`x.date <= ${date}::date`),
    );
    return selectExercises(at, condition);
  });
}

/** What an exercise delivers under some terms. Refuses, in terms of its input at `path`, one that cannot be settled. */
export function deliverUnder(
  series: Series,
  { date, quantity, prices }: Pick<Exercise, 'date' | 'quantity' | 'prices'>,
  instruments: ReadonlyMap<number, Instrument>,
  path: Field = [],
): Delivery {
  const { right, strike } = series;
  if (!right || !strike)
    refuse('INVALID', `${nameSeries(series)} is a future, which cannot be exercised.`, [...path, 'series']);
  const delivery = deliver({ ...series, right, strike }, quantity, (instrumentId) => {
    const name = instrumentId === series.instrumentId ? 'sharePrice' : 'componentPrices';
    const isin = isinOn(certain(instruments.get(instrumentId), 'an instrument'), date);
    const message = `${nameSeries(series)} pays cash in place of shares in ${isin}. Give their price in ${name}.`;
    return prices[instrumentId] ?? refuse('MISSING_PRICE', message, [...path, name]);
  });
  if (decimal(delivery.settlementCash).lt(0)) {
    refuse('INVALID', `${nameSeries(series)} is settled in cash and is out of the money at that price.`, [
      ...path,
      'sharePrice',
    ]);
  }
  return delivery;
}

/** The shares that some series deliver, by id. */
export function readDelivered(reader: Reader, series: readonly Series[]): Promise<Map<number, Instrument>> {
  return readInstruments(reader, sharesIn(series));
}
