import { isDeepStrictEqual } from 'node:util';
import type { ContractChange, SeriesPlan } from '../../adjustment/plan.js';
import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { arrayOf, select, selectValues, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { distinct, indexBy } from '../../domain/collections.js';
import { nameSeries, type Venue } from '../../domain/market.js';
import { refuse } from '../../domain/refusal.js';
import { listSome } from '../../domain/text.js';
import { known, type Reader, standing } from '../core/knowledge.js';
import { bearerFrom, codeKey, readCodeHistories } from '../reference/contracts.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from '../reference/series.js';
import { cancelled } from '../trades/trades.js';
import type { Booked } from './propose.js';

interface Outcome {
  effectiveDate: BusinessDate;
  contracts: readonly ContractChange[];
  series: readonly SeriesPlan[];
}

/**
 * Refuses to go from one booking of an action to another where later activity relied on the first. Applying comes
 * from none and reversing goes to none; `before` is the series as the action finds them.
 */
export async function checkLaterActivity(
  reader: Reader,
  from: Booked | null,
  to: Outcome | null,
  venue: Venue,
  before: readonly Series[],
): Promise<void> {
  const was = from && { ...from, contracts: from.summary.contracts };
  const [since] = distinct([was?.effectiveDate, to?.effectiveDate]).sort();
  if (!since) return;
  const { resized, changed } = affectedSeries(from, to);
  const found = [
    ...(await findActivity(reader, since, resized, changed, from?.effectiveDate !== to?.effectiveDate)),
    ...(await findListings(reader, since, venue, was, to, before)),
    ...(from ? await findReusedCodes(reader, from, to) : []),
  ];
  if (found.length === 0) return;
  const [subject, advice] = !from
    ? [
        'The action is dated before activity already booked in its series',
        'Check the effective date, or cancel that activity and book it again afterwards.',
      ]
    : to
      ? [
          'The correction changes what later activity relied on',
          'Cancel that activity first, or correct the figures alone.',
        ]
      : ['Later activity depends on this action', 'Cancel that activity first, or correct the action instead.'];
  refuse('LATER_ACTIVITY', `${subject}: ${listSome(found, 10)}. ${advice}`);
}

/** `resized`: a contract counts differently, so trades matter. `changed`: it delivers or costs something else. */
function affectedSeries(from: Booked | null, to: Outcome | null): { resized: number[]; changed: number[] } {
  const old = indexBy(from?.series ?? [], ({ seriesId }) => seriesId);
  const next = indexBy(to?.series ?? [], ({ seriesId }) => seriesId);
  const sameDay = from?.effectiveDate === to?.effectiveDate;
  const size = (plan: SeriesPlan): unknown => [plan.multiplier, plan.remainder !== null, plan.after.instrumentId];
  const worth = (plan: SeriesPlan): unknown => [
    plan.pricing.ratio,
    [plan.after, plan.remainder].map((terms) => terms && [terms.strike, terms.lotSize, terms.deliverable]),
  ];

  const [resized, changed]: [number[], number[]] = [[], []];
  for (const id of distinct([...old.keys(), ...next.keys()])) {
    const [a, b] = [old.get(id), next.get(id)];
    const ids = distinct([id, a?.remainderId]);
    const sameSize = sameDay && a && b && isDeepStrictEqual(size(a), size(b));
    if (!sameSize) resized.push(...ids);
    if (!sameSize || !isDeepStrictEqual(worth(a), worth(b))) changed.push(...ids);
  }
  return { resized, changed };
}

/** Margin can be rebooked for other figures, but not for another day or for no action at all. */
function findActivity(
  reader: Reader,
  since: BusinessDate,
  resized: number[],
  changed: number[],
  margin: boolean,
): Promise<string[]> {
  const [day, traded, settled] = [sql`${since}::date`, arrayOf(resized), arrayOf(changed)];
  return selectValues<string>(
    reader.db,
    sql`
      (SELECT format('trade %s of %s', t.reference, t.date) FROM trade t
       WHERE t.series_id = ANY (${traded}) AND t.date >= ${day} AND ${known(reader, 't')} AND NOT ${cancelled(reader)}
       ORDER BY t.id LIMIT 1000)
      UNION ALL
      (SELECT format('order %s of %s', o.reference, o.date) FROM resting_order o
       WHERE o.series_id = ANY (${traded}) AND o.date >= ${day} AND ${known(reader, 'o')}
         AND NOT EXISTS (SELECT FROM order_cancellation x WHERE x.order_id = o.id AND ${known(reader, 'x')})
       ORDER BY o.id LIMIT 1000)
      UNION ALL
      (SELECT format('exercise %s of %s', x.reference, x.date) FROM exercise x
       WHERE x.series_id = ANY (${settled}) AND x.date >= ${day} AND ${known(reader, 'x')} ORDER BY x.id LIMIT 1000)
      UNION ALL
      (SELECT DISTINCT format('the expiry of %s', s.expiry) FROM series_expiry x JOIN series s ON s.id = x.series_id
       WHERE s.id = ANY (${settled}) AND ${known(reader, 'x')} ORDER BY 1)
      UNION ALL
      (SELECT DISTINCT format('variation margin for %s', m.date) FROM margin_day m
       WHERE ${margin}::boolean AND m.series_id = ANY (${traded}) AND m.date >= ${day} AND ${known(reader, 'm')} AND EXISTS (
         SELECT FROM cash_entry e WHERE e.series_id = m.series_id AND e.date = m.date AND e.kind = 'VARIATION_MARGIN'
           AND ${known(reader, 'e')})
       ORDER BY 1)`,
  );
}

/** Series listed since the effective date took their contract, deliverable and perhaps their lot from the action. */
async function findListings(
  reader: Reader,
  since: BusinessDate,
  venue: Venue,
  from: Outcome | null,
  to: Outcome | null,
  before: readonly Series[],
): Promise<string[]> {
  const outcomes = [from, to];
  const codes = distinct([
    ...before.map(({ code }) => code),
    ...outcomes.flatMap((o) => o?.contracts.map(({ code }) => code) ?? []),
  ]);
  const listed = await select<Series>(
    reader.db,
    sql`
      SELECT ${SERIES_COLUMNS} FROM ${SERIES_TABLES}
      WHERE c.venue = ${venue} AND c.code = ANY (${arrayOf(codes, 'text')}) AND t.adjustment_id IS NULL
        AND t.valid_from >= ${since}::date AND ${standing(reader, 't')} ORDER BY s.id`,
  );
  if (listed.length === 0) return [];

  const byId = indexBy(before, ({ id }) => id);
  const lotsOf = (outcome: Outcome | null): Map<string, string> => {
    const terms = outcome?.series.map((plan) => ({ ...byId.get(plan.seriesId), ...plan.after })) ?? before;
    return new Map(
      terms.filter(({ lepo }) => !lepo).map(({ code, expiry, lotSize }) => [`${code} ${expiry}`, lotSize]),
    );
  };
  const [oldLots, newLots] = [lotsOf(from), lotsOf(to)];
  const inherits = rulebookOf(venue).newSeriesTakesLotOfExpiry;
  return listed
    .filter((series) => {
      const [was, is] = outcomes.map((outcome) => outcome?.contracts.find(({ code }) => code === series.code));
      // Listing ahead in a contract that is only relisted is harmless; taking the relisting back is not.
      const harmless = !was && is?.kind === 'RELISTED';
      const begins = to && to.effectiveDate <= series.validFrom;
      if (!harmless && !(isDeepStrictEqual(was?.terms, is?.terms) && (!is || begins))) return true;
      if (to && !begins) return false;
      const key = `${series.code} ${series.expiry}`;
      const lot = newLots.get(key);
      return inherits && !series.lepo && lot !== undefined && lot !== oldLots.get(key) && lot !== series.lotSize;
    })
    .map((series) => `the listing of ${nameSeries(series)} on ${series.validFrom}`);
}

/** A code that the action retired cannot come back once another contract has taken it. */
async function findReusedCodes(reader: Reader, from: Booked, to: Outcome | null): Promise<string[]> {
  const stays = (code: string): boolean =>
    to?.effectiveDate === from.effectiveDate &&
    to.contracts.some((change) => change.code === code && change.terms.retired);
  const freed = from.summary.contracts
    .filter(({ code, terms }) => terms.retired && !stays(code))
    .map(({ code }) => code);
  if (freed.length === 0) return [];
  const histories = await readCodeHistories(reader, freed);
  return freed
    .filter((code) => bearerFrom(histories.get(codeKey({ venue: from.venue, code })), from.effectiveDate))
    .map((code) => `the new contract ${code}`);
}
