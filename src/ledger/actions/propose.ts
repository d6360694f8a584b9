import { createHash } from 'node:crypto';
import type { ActionDetails, PublishedRow } from '../../adjustment/action.js';
import { planAction } from '../../adjustment/plan-action.js';
import type { Plan, SeriesPlan } from '../../adjustment/plan.js';
import { type Cell, type DifferenceChoice, publishedOverrides, reconcile } from '../../adjustment/reconcile.js';
import { select, type Sql, sql } from '../../database/sql.js';
import { indexBy } from '../../domain/collections.js';
import { MAX_QUANTITY, nameSeries } from '../../domain/market.js';
import { certain, checkEach, refuse } from '../../domain/refusal.js';
import { listSome } from '../../domain/text.js';
import type { Reader } from '../core/knowledge.js';
import { balances, type Cutoff } from '../positions/balances.js';
import { inScope } from '../positions/scope.js';
import type { Action } from './actions.js';
import { type Adjustment, LAST, type Place, readSeriesPlans, type StoredSeriesPlan } from './adjustments.js';
import { isInert } from './affected-series.js';
import { checkLaterActivity } from './later-activity.js';
import { checkNames } from './names.js';
import { checkIsLatest, checkOrder } from './order.js';
import { cumCutoff } from './effects.js';
import { type LedgerBook, readBook } from './read-book.js';

/** A plan for an action as the ledger now stands: for its first booking, or to replace the one that it has. */
export interface Proposal {
  action: Action;
  details: ActionDetails;
  place: Place;
  cum: Cutoff;
  book: LedgerBook;
  plan: Plan;
  /** The attached table beside the computed figures. Null without a table. */
  cells: Cell[] | null;
  choice: DifferenceChoice | null;
  replaces: Booked | null;
  /** The series whose equalisation, published after the first booking, a correction keeps. */
  keptAmounts: ReadonlySet<number>;
}

/** A standing adjustment with its plans. */
export type Booked = Adjustment & { series: StoredSeriesPlan[] };

export interface ProposalOptions {
  onDifference?: DifferenceChoice;
  correction?: { details: ActionDetails; replaces: Booked };
  /** A condition on the positions `p` that count as open interest. Default: all. */
  holders?: Sql | null;
}

export async function readBooked(reader: Reader, adjustment: Adjustment): Promise<Booked> {
  return { ...adjustment, series: await readSeriesPlans(reader, [adjustment.id]) };
}

/** Plans, and checks what depends on reference data and on which series are held at all. */
export async function propose(
  reader: Reader,
  action: Action,
  { onDifference, correction, holders }: ProposalOptions = {},
): Promise<Proposal> {
  const { details, replaces } = correction ?? { details: action.details, replaces: null };
  if (replaces) await checkIsLatest(reader, replaces);
  const place = {
    actionId: action.id,
    effectiveDate: details.effectiveDate,
    id: replaces?.id ?? LAST,
    bookedOn: replaces?.effectiveDate,
  };
  const cum = cumCutoff(place);
  const book = await readBook(reader, place, action.instrumentId, details, cum, holders);

  const overrides = [...(details.seriesOverrides ?? [])];
  const replan = (rows: PublishedRow[]): Plan => {
    overrides.push(...rows);
    return planAction({ ...details, seriesOverrides: overrides }, book);
  };
  let plan = replan([]);
  const cells = details.publishedTable?.length ? reconcile(details, book.series, plan.series) : null;
  const differing = publishedOverrides(cells ?? []);
  const choice = differing.length > 0 ? (onDifference ?? null) : null;
  if (choice === 'USE_PUBLISHED') plan = replan(differing);
  const kept = replaces ? stillPublished(replaces, plan) : [];
  if (kept.length > 0) plan = replan(kept);

  plan.warnings.push(...(await checkOrder(reader, place, action.instrumentId, details, plan, replaces)));
  await checkNames(reader, place, action.instrumentId, details, plan);
  const keptAmounts = new Set(kept.map(({ permanentId }) => Number(permanentId)));
  return { action, details, place, cum, book, plan, cells, choice, replaces, keptAmounts };
}

/** Amounts that the exchange published survive a correction that leaves their series' rounding as it was. */
function stillPublished(replaces: Booked, plan: Plan): PublishedRow[] {
  const planned = indexBy(plan.series, ({ seriesId }) => seriesId);
  return replaces.series.flatMap(({ seriesId, published, pricing, valuation }) => {
    const next = planned.get(seriesId)?.pricing.equalisation;
    const same = next && next.published === undefined && next.lotDifference === pricing.equalisation?.lotDifference;
    return published && same
      ? [{ permanentId: String(seriesId), equalisation: certain(valuation.cashPerContract, 'an amount') }]
      : [];
  });
}

/** Checks a proposal against positions and activity. Returns a hash of the plan and of the positions it adjusts. */
export async function vet(reader: Reader, proposal: Proposal): Promise<string> {
  const { details, book, plan, choice, replaces } = proposal;
  await checkLaterActivity(
    reader,
    replaces,
    { ...plan, effectiveDate: details.effectiveDate, ratio: plan.derivation.ratio },
    proposal.action,
    book.series,
  );

  const scope = (plans: readonly SeriesPlan[]): Sql => inScope({ seriesIds: plans.map((one) => one.seriesId) }, 'p');
  // Where there can be no later activity the cached balances are the cum positions, and far cheaper to read.
  const cached = (one: SeriesPlan): boolean => !replaces && !reader.knowledge && !isInert(one);
  const [quick, slow] = [plan.series.filter(cached), plan.series.filter((one) => !cached(one))];
  const fromCache = sql`SELECT account_id, series_id, long, short FROM position p WHERE ${scope(quick)}`;
  const cum = slow.length > 0 ? sql`${fromCache} UNION ALL ${balances(reader, proposal.cum, scope(slow))}` : fromCache;
  const totals = await select<{ seriesId: number; largest: number; fingerprint: string }>(
    reader.db,
    sql`
      SELECT series_id, max(greatest(abs(long), short)) AS largest,
             bit_xor(hashint8extended(long + short * 4294967296, account_id))::text AS fingerprint
      FROM (${cum}) cum WHERE long <> 0 OR short <> 0 GROUP BY series_id ORDER BY series_id`,
  );
  const plans = indexBy(plan.series, ({ seriesId }) => seriesId);
  checkEach(totals, ({ seriesId, largest }) => {
    const { multiplier } = certain(plans.get(seriesId), 'a plan');
    if (largest * multiplier <= MAX_QUANTITY) return;
    const name = nameSeries(
      certain(
        book.series.find(({ id }) => id === seriesId),
        'a series',
      ),
    );
    refuse(
      'INVALID',
      `A position of ${largest} in ${name}, times ${multiplier}, would overflow the limit of ${MAX_QUANTITY} contracts.`,
    );
  });
  return hashOf([
    proposal.action.id,
    proposal.action.revisionId,
    replaces?.id,
    details,
    { ...plan, warnings: [] },
    choice,
    totals,
  ]);
}

export function checkChoice({ cells, choice }: Proposal): void {
  const differing = (cells ?? []).filter(({ status }) => status === 'DIFFERING');
  if (differing.length === 0 || choice) return;
  const listed = listSome(
    differing.map((cell) => `${cell.name} (${cell.figure} ${cell.computed}, published ${cell.published})`),
  );
  const message = `The published table differs in ${listed}. Set onDifference to KEEP_COMPUTED or USE_PUBLISHED.`;
  refuse('PUBLISHED_DIFFERENCE', message, ['onDifference']);
}

/** Keys are sorted, so details hash alike whether they come from a request or from storage. */
export function hashOf(value: unknown): string {
  const sorted = (_: string, part: unknown): unknown =>
    part && typeof part === 'object' && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1)))
      : part;
  return createHash('sha256').update(JSON.stringify(value, sorted)).digest('hex');
}
