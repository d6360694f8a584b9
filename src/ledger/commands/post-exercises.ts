import { arrayOf, execute, insertInto, select, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy } from '../../domain/collections.js';
import { checkNotNegative, checkWhole, type DecimalText } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { MAX_QUANTITY, nameSeries, type SeriesRef } from '../../domain/market.js';
import { certain, checkEach, type Field, refuse } from '../../domain/refusal.js';
import { checkReason, checkText, quote } from '../../domain/text.js';
import { checkNoneWaiting } from '../actions/actions.js';
import { warnOfFindings } from '../attention/attention.js';
import { alone, type FieldOf, inBatch, newVersions, type RecordKind, type Versioned } from '../core/references.js';
import { standing, withdraw } from '../core/standing.js';
import { nothingToDo, type Write } from '../core/write.js';
import { findInstrumentIds } from '../reference/instruments.js';
import { accountResolver, HOUSE } from '../reference/members.js';
import { lockedSeriesResolver, lockSeries } from '../reference/series-refs.js';
import type { Series } from '../reference/series.js';
import { carry, type Touched } from '../replay/carry.js';
import { deliverUnder, type Exercise, readDelivered, readExercises } from '../settlement/exercises.js';
import { type Abandoned, insertExpiries } from '../settlement/runs.js';
import { warnOfOddDays } from './odd-days.js';

export interface ExerciseInput {
  reference: string;
  date: BusinessDate;
  series: SeriesRef;
  holder?: string;
  writer?: string;
  quantity: number;
  sharePrice?: DecimalText;
  componentPrices?: { isin: Isin; price: DecimalText }[];
}

const EXERCISE: RecordKind = {
  name: 'exercise',
  article: 'an',
  toReplace: 'Use a new one, or remove that exercise with exerciseCancel first.',
  toRestore: 'To book one again, give it a new reference.',
  reusable: true,
};

type NewExercise = Omit<Exercise, 'id' | 'delivery' | 'automatic' | 'transactionId' | keyof Versioned>;

/** Books the exercises that are new, with their assignments, under the terms of their day. Returns how many. */
export async function postExercises(
  tx: Write,
  inputs: readonly ExerciseInput[],
  fieldOf: FieldOf = inBatch,
): Promise<number> {
  const checked = await checkExercises(tx, inputs, fieldOf);
  const references = arrayOf(
    inputs.map(({ reference }) => reference),
    'text',
  );
  const stored = await readExercises(tx, sql`x.reference = ANY (${references})`);
  const versions = newVersions<NewExercise>(
    tx.warnings,
    EXERCISE,
    checked.map(({ exercise }) => exercise),
    stored,
    fieldOf,
  );
  const fresh = checked.filter(({ exercise }) => versions.has(exercise));
  if (fresh.length === 0) return 0;

  for (const [date, sameDay] of groupBy(fresh, ({ exercise }) => exercise.date)) {
    await checkNoneWaiting(tx, distinct(sameDay.map(({ series }) => series.id)), date);
  }
  const instruments = await readDelivered(
    tx,
    fresh.map(({ series }) => series),
  );
  const rows = checkEach(fresh, ({ exercise, series, path }) => ({
    ...exercise,
    version: versions.get(exercise),
    delivery: deliverUnder(series, exercise, instruments, path),
  }));
  const transactionId = await tx.record(fieldOf === alone ? { reference: rows[0]?.reference } : {});
  await execute(
    tx.db,
    insertInto('exercise', rows, {
      reference: ['text', (x) => x.reference],
      version: ['int', (x) => x.version],
      date: ['date', (x) => x.date],
      series_id: ['int', (x) => x.seriesId],
      holder_id: ['int', (x) => x.holderId],
      writer_id: ['int', (x) => x.writerId],
      quantity: ['int', (x) => x.quantity],
      prices: ['jsonb', (x) => JSON.stringify(x.prices)],
      delivery: ['jsonb', (x) => JSON.stringify(x.delivery)],
      transaction_id: ['bigint', () => transactionId],
    }),
  );
  const touched = fresh.flatMap(({ exercise, path }) => partiesOf(exercise, [...path, 'quantity']));
  await carry(tx, touched, { why: 'An exercise was booked late.' });
  await warnOfOddDays(
    tx,
    'An exercise',
    fresh.map(({ exercise, series }) => ({ venue: series.venue, date: exercise.date })),
  );
  const unassigned = rows.filter(({ writerId }) => writerId === HOUSE);
  const asOf = unassigned
    .map(({ date }) => date)
    .sort()
    .at(-1);
  if (asOf)
    await warnOfFindings(tx, ['EXERCISE_NOT_ASSIGNED'], {
      asOf,
      seriesIds: unassigned.map(({ seriesId }) => seriesId),
    });
  return fresh.length;
}

/** Books one exercise, and returns it or the stored one that it repeats. */
export async function postExercise(tx: Write, input: ExerciseInput): Promise<Exercise> {
  await postExercises(tx, [input], alone);
  return lastVersion(tx, input.reference);
}

/** Undoes an exercise and its assignment as of their own day. Returns 0 if it is undone already. */
export async function cancelExercise(tx: Write, reference: string, givenReason: string): Promise<number> {
  const reason = checkReason(givenReason);
  await lockSeries(tx, 'EXCLUSIVE', [(await lastVersion(tx, reference)).seriesId]);
  const exercise = await lastVersion(tx, reference);
  if (exercise.cancelled) return nothingToDo(tx, `The exercise ${quote(reference)} was cancelled before.`);

  await lockSeries(tx, 'EXCLUSIVE', [exercise.seriesId]);
  await tx.record({ reference, reason });
  if (exercise.automatic) await abandon(tx, exercise);
  else await withdraw(tx, 'exercise', sql`w.id = ${exercise.id}`);
  await carry(tx, partiesOf(exercise, ['reference']), { why: 'An exercise was cancelled.', corrects: true });
  return 1;
}

/** An automatic exercise is a consequence, so to cancel it is to say that its holder abandons those contracts. */
async function abandon(tx: Write, { reference, seriesId, holderId, quantity, date }: Exercise): Promise<void> {
  if (holderId === HOUSE) {
    const message = `${quote(reference)} is an assignment that the close of ${date} worked out. Cancel the exercise behind it, or name its writers: exercisePost with a writer and no holder.`;
    refuse('INVALID', message, ['reference']);
  }
  const [booked] = await select<{ date: BusinessDate; abandoned: Abandoned }>(
    tx.db,
    sql`SELECT x.date, x.abandoned FROM series_expiry x WHERE x.series_id = ${seriesId} AND ${standing(tx, 'series_expiry', 'x')} ORDER BY x.id DESC LIMIT 1`,
  );
  const { abandoned, date: bookedFor } = certain(booked, 'an expiry');
  await insertExpiries(tx, [
    { seriesId, date: bookedFor, abandoned: { ...abandoned, [holderId]: (abandoned[holderId] ?? 0) + quantity } },
  ]);
}

async function lastVersion(tx: Write, reference: string): Promise<Exercise> {
  const versions = await readExercises(tx, sql`x.reference = ${reference}`);
  return versions.at(-1) ?? refuse('NOT_FOUND', `There is no exercise ${quote(reference)}.`, ['reference']);
}

function partiesOf({ seriesId, date, holderId, writerId }: NewExercise, field: Field): Touched[] {
  return [holderId, writerId].map((accountId) => ({ seriesId, accountId, date, field }));
}

async function checkExercises(
  tx: Write,
  inputs: readonly ExerciseInput[],
  fieldOf: FieldOf,
): Promise<{ exercise: NewExercise; series: Series; path: Field }[]> {
  const resolver = await lockedSeriesResolver(
    tx,
    tx.restate ? 'EXCLUSIVE' : 'SHARED',
    inputs.map(({ series }) => series),
  );
  const account = await accountResolver(
    tx,
    inputs.flatMap(({ holder, writer }) => [holder, writer]),
  );
  const shares = await findInstrumentIds(
    tx,
    inputs.flatMap(({ componentPrices = [] }) => componentPrices.map(({ isin }) => isin)),
  );
  return checkEach(inputs, (input, index) => {
    const { reference, date, quantity } = input;
    const path = fieldOf(index);
    const at = (name: string): Field => [...path, name];
    checkText(reference, 'reference', at('reference'));
    checkWhole(quantity, 1, MAX_QUANTITY, 'quantity', at('quantity'));
    const series = resolver.live(input.series, date, at('series'));
    const [holderId, writerId] = [
      account(input.holder, date, at('holder')).id,
      account(input.writer, date, at('writer')).id,
    ];
    if (holderId === HOUSE && writerId === HOUSE) {
      refuse(
        'INVALID',
        `The exercise ${quote(reference)} needs a member's account as its holder or its writer.`,
        at('holder'),
      );
    }
    const prices = pricesOf(series, input, shares, at);
    return { exercise: { reference, date, seriesId: series.id, holderId, writerId, quantity, prices }, series, path };
  });
}

function pricesOf(
  series: Series,
  { sharePrice, componentPrices = [] }: ExerciseInput,
  shares: ReadonlyMap<Isin, number>,
  at: (name: string) => Field,
): Exercise['prices'] {
  const prices: Exercise['prices'] = {};
  if (sharePrice !== undefined) {
    checkNotNegative(sharePrice, 'share price', at('sharePrice'));
    prices[series.instrumentId] = sharePrice;
  }
  componentPrices.forEach(({ isin, price }, index) => {
    const field = [...at('componentPrices'), index];
    checkNotNegative(price, `price of ${isin}`, field);
    const part = series.deliverable.find(({ instrumentId }) => instrumentId === shares.get(isin));
    if (!part) refuse('INVALID', `${nameSeries(series)} does not deliver ${isin}.`, field);
    if ((prices[part.instrumentId] ?? price) !== price) refuse('CONFLICT', `${isin} is given two prices.`, field);
    prices[part.instrumentId] = price;
  });
  return prices;
}
