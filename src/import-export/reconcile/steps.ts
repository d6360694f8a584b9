import { sharesIn } from '../../adjustment/components.js';
import { addDays } from '../../domain/business-date.js';
import { distinct } from '../../domain/collections.js';
import { type Action, actionsOfInstrument, eventsOfAction } from '../../ledger/actions/actions.js';
import type { View } from '../../ledger/core/view.js';
import { explainAdjustment, type Explanation } from '../../ledger/plans/explain.js';
import { outcomeOf } from '../../ledger/plans/outcome.js';
import { getInstrument, isinOn } from '../../ledger/reference/instruments.js';
import { getSeriesHistory } from '../../ledger/reference/series.js';
import { changesOf, type Outcome, type SeriesChange } from '../outcomes.js';
import type { SeriesFacts } from '../series-facts.js';

export const TERMS = ['expiry', 'code', 'strike', 'version', 'isin', 'lotSize'] as const;
export type Term = (typeof TERMS)[number];
export type Terms = Partial<Record<Term, string | number | null>>;

/** What one action does to one series, seen from the day of the reconciliation. */
export interface Step {
  action: Action;
  /** PAST is in the ledger's figures for that day. COMING is later or not applied. WITHDRAWN was reversed or corrected. */
  when: 'PAST' | 'COMING' | 'WITHDRAWN';
  before: Terms;
  after: Terms;
  /** Null where the action only gives the share a new ISIN, through another venue's notice. */
  change: SeriesChange | null;
}

export interface Steps {
  /** In order of effect. */
  bySeries: Map<number, Step[]>;
  /** Those of past actions that multiplied or divided positions, narrowed to where they did. */
  moving: Outcome[];
}

/** Codes are compared in capitals. */
export function termsOf({
  code,
  expiry,
  strike,
  version,
  isin,
  lotSize,
}: Omit<Terms, 'code'> & { code: string }): Terms {
  return { code: code.toUpperCase(), expiry, strike, version, isin, lotSize };
}

/** Every action that has touched some series, or is going to. */
export async function readSteps(view: View, series: readonly SeriesFacts[]): Promise<Steps> {
  const histories = await Promise.all(series.map(({ id }) => getSeriesHistory(view, id)));
  const instrumentIds = sharesIn(histories.flat());
  const actions = (await Promise.all(instrumentIds.map((id) => actionsOfInstrument(view, id))))
    .flatMap((some) => some ?? [])
    .sort((a, b) => a.effectiveDate.localeCompare(b.effectiveDate));

  const steps: Steps = { bySeries: new Map(series.map(({ id }) => [id, []])), moving: [] };
  const isPast = (action: Action): boolean => action.status === 'APPLIED' && action.effectiveDate <= view.asOf;
  async function add(action: Action, when: Step['when'], explanation: Explanation | null): Promise<void> {
    if (!explanation) return;
    const plans = [...(await explanation.series()).values()].filter(({ seriesId }) => steps.bySeries.has(seriesId));
    const changes = await changesOf(action, explanation, plans);
    for (const change of changes) {
      const { expiry = change.series.expiry } = change.plan.after;
      const [before, after] = [
        termsOf(change.series),
        termsOf({ ...change.plan.after, expiry, isin: change.isinAfter }),
      ];
      steps.bySeries.get(change.series.id)?.push({ action, when, before, after, change });
    }
    const moved = changes.filter(({ plan }) => plan.multiplier !== 1 || plan.remainder);
    if (when === 'PAST' && moved.length > 0) steps.moving.push({ action, explanation, changes: moved });
  }

  const venues = new Set(series.map(({ venue }) => venue));
  const events = await Promise.all(actions.map(({ id }) => eventsOfAction(view, id)));
  for (const [i, action] of actions.entries()) {
    if (!venues.has(action.venue)) continue;
    await add(action, isPast(action) ? 'PAST' : 'COMING', await outcomeOf(view, action));
    for (const id of distinct(events[i]?.map(({ adjustmentId }) => adjustmentId) ?? [])) {
      if (action.status === 'APPLIED' && id === action.adjustmentId) continue;
      await add(action, 'WITHDRAWN', await explainAdjustment(view, id));
    }
  }

  // An ISIN belongs to the share, so one venue's notice changes it for the series of all.
  for (const action of actions) {
    const { instrumentId, effectiveDate, status, details } = action;
    if (!details.newIsin || (status !== 'APPLIED' && status !== 'ANNOUNCED')) continue;
    const before = { isin: isinOn(await getInstrument(view, instrumentId), addDays(effectiveDate, -1)) };
    const after = { isin: details.newIsin };
    for (const [i, { id }] of series.entries()) {
      const own = steps.bySeries.get(id) ?? [];
      const when = isPast(action) ? 'PAST' : 'COMING';
      const covered = own.some(
        (step) => step.when === when && step.before.isin === before.isin && step.after.isin === after.isin,
      );
      if (covered || !histories[i]?.some((terms) => terms.instrumentId === instrumentId)) continue;
      own.push({ action, when, before, after, change: null });
    }
  }
  return steps;
}
