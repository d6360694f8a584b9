import { osiSymbolOf } from '../../adjustment/osi-symbols.js';
import { arrayOf, type Fields, PREPARED, probe, selectInBulk, type Sql, sql, tableOf } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy, indexBy } from '../../domain/collections.js';
import { fitsPattern, namePattern, nameSeries, type SeriesRef } from '../../domain/market.js';
import { type Field, refuse } from '../../domain/refusal.js';
import { listSome } from '../../domain/text.js';
import { parseId } from '../core/ids.js';
import type { Reader } from '../core/knowledge.js';
import { lockInstruments, lockInstrumentsOf } from '../core/locks.js';
import { standing } from '../core/standing.js';
import type { LockMode, Write } from '../core/write.js';
import { type Series, SERIES_FIELDS, type SeriesIdentity } from './series.js';

export interface Settled {
  /** The last day from which an entry must still be carried through an action, margin or expiry. */
  settledTo: BusinessDate | null;
}

export type ResolvedSeries = Series & Settled;

const SETTLED_TO = sql`greatest(
  (SELECT max((SELECT effective_date - 1 FROM adjustment WHERE id = sa.adjustment_id)) FROM series_adjustment sa
   WHERE sa.series_id = t.series_id),
  CASE c.kind WHEN 'OPTION' THEN (SELECT max(date) FROM assignment_run WHERE series_id = t.series_id)
    ELSE (SELECT max(date) FROM margin_day WHERE series_id = t.series_id) END,
  (SELECT t.expiry FROM series_expiry WHERE series_id = t.series_id LIMIT 1))`;
export const SETTLED_FIELDS: Fields<Settled> = { settledTo: SETTLED_TO };
const RESOLVED_FIELDS: Fields<ResolvedSeries> = { ...SERIES_FIELDS, ...SETTLED_FIELDS };

export interface SeriesResolver<S = ResolvedSeries> {
  /** The one series that fits on that day, which must be listed and live. Refuses otherwise. */
  live(ref: SeriesRef, date: BusinessDate, field: Field): S;
  /** Like `live`, but the series may have expired. */
  any(ref: SeriesRef, date: BusinessDate, field: Field): S;
  /** Like `any`, but undefined where none fits. */
  find(ref: SeriesRef, date: BusinessDate, field: Field): S | undefined;
  /** The one series that fits now or, failing that, ever did, as it was listed. For a command that has no day. */
  listing(ref: SeriesRef, field: Field): S | undefined;
  /** Every series that fits on that day. */
  all(ref: SeriesRef, date: BusinessDate): S[];
  homes: number[];
}

const monthOf = (ref: Pick<SeriesRef, 'expiry' | 'expiryMonth'>): string | undefined =>
  ref.expiry?.slice(0, 7) ?? ref.expiryMonth;
const keyOf = (ref: SeriesRef | SeriesIdentity): string =>
  `${ref.venue} ${ref.code} ${monthOf(ref)} ${ref.right ?? ''} ${ref.strike ?? ''}`;
const idsOf = (refs: readonly SeriesRef[]): Sql =>
  arrayOf(distinct(refs.map((ref) => ref.permanentId ?? '')).map(parseId));

/** The terms `t` in the contract `c` that have the strike of `ref`, or like it have none, and meet a condition. */
export function termsAtStrike(condition: Sql): Sql {
  const having = (strike: Sql): Sql =>
    sql`SELECT t.* FROM series_terms t WHERE t.contract_id = c.id AND ${strike} AND ${condition}`;
  return sql`${having(sql`t.strike = ref.strike`)} UNION ALL ${having(sql`t.strike IS NULL AND ref.strike IS NULL`)}`;
}

/** One probe for each strike, over the months that are asked for. It may bring a few series more than are wanted. */
function readFitting<S>(reader: Reader, refs: readonly SeriesRef[], fields: Fields<S>): Promise<S[]> {
  const byTerms = refs.filter((ref) => ref.permanentId === undefined && monthOf(ref));
  const strikes = [...groupBy(byTerms, ({ venue, code, strike }) => `${venue} ${code} ${strike}`).values()];
  const wanted = tableOf(
    'ref',
    strikes.map((alike) => ({ months: distinct(alike.map(monthOf)).join(), ...alike[0] })),
    {
      venue: ['text', (ref) => ref.venue],
      code: ['text', (ref) => ref.code],
      strike: ['numeric', (ref) => ref.strike],
      months: ['text', (ref) => ref.months],
    },
  );
  const inMonths = termsAtStrike(sql`strpos(ref.months, left(t.expiry::text, 7)) > 0`);
  return selectInBulk<S>(
    reader.db,
    fields,
    sql`${PREPARED} (
        SELECT unnest(${idsOf(refs)})
        UNION
        SELECT t.series_id FROM ${wanted},
          ${probe(sql`SELECT id FROM contract WHERE venue = ref.venue AND code = ref.code`)} c, ${probe(inMonths)} t
      ) wanted (id),
      ${probe(sql`SELECT * FROM series_terms t WHERE t.series_id = wanted.id AND ${standing(reader, 'series_terms', 't')}`)} t,
      ${probe(sql`SELECT * FROM contract WHERE id = t.contract_id`)} c
      ORDER BY t.valid_from, t.id`,
  );
}

/** Reads, in one statement, the whole history of every series that any of the references has ever fitted. */
export async function seriesResolver(reader: Reader, refs: readonly SeriesRef[]): Promise<SeriesResolver> {
  return resolverOf(await readFitting<ResolvedSeries>(reader, refs, RESOLVED_FIELDS));
}

function resolverOf<S extends SeriesIdentity>(rows: readonly S[]): SeriesResolver<S> {
  const histories = groupBy(rows, ({ id }) => id);
  const everFitted = groupBy(rows, keyOf);
  const termsOnDay = (id: number, date: BusinessDate): S | undefined =>
    histories.get(id)?.findLast(({ validFrom }) => validFrom <= date);
  const candidates = (ref: SeriesRef): S[] =>
    (ref.permanentId === undefined ? everFitted.get(keyOf(ref)) : histories.get(parseId(ref.permanentId))) ?? [];

  const all: SeriesResolver<S>['all'] = (ref, date) => {
    const found = candidates(ref).filter((terms) => termsOnDay(terms.id, date) === terms && fitsPattern(ref, terms));
    // The terms of a series that was closed out may have been listed again.
    return found.length > 1 && found.some(({ closedOut }) => !closedOut)
      ? found.filter(({ closedOut }) => !closedOut)
      : found;
  };
  const only = (ref: SeriesRef, found: S[], when: string, field: Field): S | undefined => {
    if (ref.permanentId === undefined && !(ref.venue && ref.code && monthOf(ref))) {
      refuse(
        'INVALID',
        'Name a series by permanentId, or by venue, code and expiry, with right and strike for an option.',
        field,
      );
    }
    if (found.length > 1) {
      const choices = found.map((one) => `${one.id} (${nameSeries(one)}, lot ${one.lotSize})`);
      refuse(
        'AMBIGUOUS_SERIES',
        `${namePattern(ref)} fits several series${when}. Give a permanentId: ${listSome(choices, 20)}.`,
        field,
      );
    }
    return found[0];
  };
  const find: SeriesResolver<S>['find'] = (ref, date, field) => only(ref, all(ref, date), ` on ${date}`, field);
  const listing: SeriesResolver<S>['listing'] = (ref, field) => {
    const ever = candidates(ref).filter((terms) => fitsPattern(ref, terms));
    const now = ever.filter((terms) => histories.get(terms.id)?.at(-1) === terms);
    const found = only(ref, [...indexBy(now.length > 0 ? now : ever, ({ id }) => id).values()], '', field);
    return found && histories.get(found.id)?.[0];
  };
  const any: SeriesResolver<S>['any'] = (ref, date, field) => {
    const found = find(ref, date, field);
    if (found) return found;
    const near = candidates(ref).find((terms) => fitsPattern(ref, terms)) ?? candidates(ref)[0];
    refuse(
      'NOT_FOUND',
      `There is no series ${namePattern(ref)} on ${date}.${hint(near, near && termsOnDay(near.id, date))}`,
      field,
    );
  };
  const live: SeriesResolver<S>['live'] = (ref, date, field) => {
    const series = any(ref, date, field);
    if (series.expiry < date) refuse('INVALID', `${nameSeries(series)} expired before ${date}.`, field);
    if (series.closedOut) refuse('INVALID', `${nameSeries(series)} was closed out on ${series.validFrom}.`, field);
    return series;
  };
  return { all, find, any, live, listing, homes: rows.map(({ homeInstrumentId }) => homeInstrumentId) };
}

/** Resolves references under their instruments' locks, so that no action can change the answer before the commit. */
export async function lockedSeriesResolver(
  tx: Write,
  mode: LockMode,
  refs: readonly SeriesRef[],
): Promise<SeriesResolver> {
  await lockNamedContracts(tx, mode, refs);
  return lockedResolverOf<ResolvedSeries>(RESOLVED_FIELDS, tx, mode, refs);
}

/** Takes at once, and so in order, the locks that the references are likely to need. */
export async function lockNamedContracts(tx: Write, mode: LockMode, refs: readonly SeriesRef[]): Promise<void> {
  const homes = sql`${PREPARED}
    SELECT home_instrument_id FROM contract WHERE code = ANY (${arrayOf(new Set(refs.map(({ code }) => code)), 'text')})
    UNION ALL
    SELECT (SELECT home_instrument_id FROM contract WHERE id = t.contract_id) FROM series_terms t WHERE t.series_id = ANY (${idsOf(refs)})`;
  await lockInstrumentsOf(tx, mode, homes);
}

/** A resolver of some fields, read again until it holds the lock of all that it has found. */
export async function lockedResolverOf<S extends SeriesIdentity>(
  fields: Fields<S>,
  tx: Write,
  mode: LockMode,
  refs: readonly SeriesRef[],
): Promise<SeriesResolver<S>> {
  for (;;) {
    const resolver = resolverOf(await readFitting<S>(tx, refs, fields));
    // A contract may have opened between the two statements.
    if (!(await lockInstruments(tx, mode, resolver.homes))) return resolver;
  }
}

function hint(near: SeriesIdentity | undefined, thatDay: SeriesIdentity | undefined): string {
  if (!thatDay) return near ? ` Series ${near.id} is listed later.` : '';
  const symbol = osiSymbolOf(thatDay);
  return ` On that day, series ${thatDay.id} is ${nameSeries(thatDay)}${symbol ? `, with the OSI symbol "${symbol}"` : ''}.`;
}

/** An entry on this day would change what has already been derived from a series' or an account's positions. */
export function isLate({ settledTo }: Settled, date: BusinessDate): boolean {
  return settledTo !== null && date <= settledTo;
}

export async function lockSeries(tx: Write, mode: LockMode, seriesIds: readonly number[]): Promise<void> {
  const homes = sql`
    SELECT c.home_instrument_id FROM series_terms t JOIN contract c ON c.id = t.contract_id WHERE t.series_id = ANY (${arrayOf(new Set(seriesIds))})`;
  while (await lockInstrumentsOf(tx, mode, homes));
}
