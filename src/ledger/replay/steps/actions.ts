import { isDeepStrictEqual } from 'node:util';
import { otherIsinOf } from '../../../adjustment/action.js';
import { valuate } from '../../../adjustment/valuation.js';
import { sql } from '../../../database/sql.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { indexBy } from '../../../domain/collections.js';
import { certain } from '../../../domain/refusal.js';
import {
  type Adjustment,
  effectOf,
  isPending,
  readAdjustments,
  readSeriesPlans,
  type StoredSeriesPlan,
} from '../../actions/adjustments.js';
import { readCumPrices } from '../../actions/cum-prices.js';
import { known } from '../../core/knowledge.js';
import type { Write } from '../../core/write.js';
import { insertValuations } from '../../plans/book-plan.js';
import { resizedSeries } from '../../plans/compare-plans.js';
import { findInstrumentIds } from '../../reference/instruments.js';
import { inTurn, isSubject } from '../actions/day-order.js';
import { rebook } from '../actions/rebook.js';
import { keepsItsPlan } from '../actions/replan.js';
import { reachedAdjustments, settleEffects } from '../actions/settle-effects.js';
import type { Subject } from '../reach.js';
import type { Replay } from '../state.js';
import type { Step } from '../step.js';

/** The morning's actions, in their order. Each is planned again if its book may have changed. */
export const actionsStep: Step = {
  follows: ['TERMS', 'POSITIONS', 'PRICES'],

  days: (replay) => sql`
    SELECT a.effective_date FROM adjustment a JOIN corporate_action ca ON ca.id = a.action_id
    WHERE ${known(replay.reader, 'a')} AND ${reachedAdjustments(replay)}
    UNION ALL SELECT ${replay.reach.subject?.details?.effectiveDate ?? null}::date`,

  async book(replay, day) {
    const { reader, tx, reach } = replay;
    const subject = reach.subject?.details?.effectiveDate === day ? reach.subject : undefined;
    const all = await readReached(replay, day, subject);
    const turns = inTurn(
      all.filter((one) => !one.withdrawn),
      subject,
    );

    const staying = new Set([
      ...all.filter((one) => !one.withdrawn).map(({ actionId }) => actionId),
      subject?.action.id,
    ]);
    const gone = all.filter(({ actionId }) => !staying.has(actionId));
    for (const adjustment of indexBy(gone, ({ actionId }) => actionId).values()) await undo(replay, adjustment);

    for (const [index, turn] of turns.entries()) {
      if (isSubject(turn) || (tx && !(await keepsItsPlan(replay, tx, turn)))) {
        return rebook(replay, certain(tx, 'a write'), day, turns.slice(index));
      }
      const plans = await readSeriesPlans(reader, [turn.id], replay.scope.seriesIds);
      const valued = tx && replay.changed !== 'POSITIONS' ? await revalue(tx, turn, plans) : plans;
      await settleEffects(replay, turn, valued.map(effectOf));
    }
  },
};

/** A day's bookings within reach. Where one brings another share into a deliverable, that share's are in reach too. */
async function readReached(replay: Replay, day: BusinessDate, subject: Subject | undefined): Promise<Adjustment[]> {
  const { reader, tx, shares } = replay;
  const all = await readAdjustments(reader, sql`a.effective_date = ${day}::date AND ${reachedAdjustments(replay)}`);
  if (!tx || replay.changed !== 'TERMS') return all;
  const others = [subject, ...all.filter(({ withdrawn }) => !withdrawn)].flatMap((turn) => {
    const isin = turn?.details && otherIsinOf(turn.details);
    return turn?.details && isin ? { venue: turn.details.venue, isin } : [];
  });
  if (others.length === 0) return all;
  const ids = await findInstrumentIds(
    reader,
    others.map(({ isin }) => isin),
  );
  const before = shares.length;
  replay.reterm(
    others.flatMap(({ venue, isin }) => {
      const instrumentId = ids.get(isin);
      return instrumentId === undefined ? [] : { venue, instrumentId };
    }),
  );
  return shares.length > before ? readReached(replay, day, subject) : all;
}

/** An action that no longer stands on this day has nothing due. */
async function undo(replay: Replay, adjustment: Adjustment): Promise<void> {
  const replaces = replay.reach.subject?.replaces;
  if (replaces?.id === adjustment.id)
    for (const id of resizedSeries(replaces.series, [], false)) replay.resized.add(id);
  await settleEffects(replay, adjustment, []);
}

/** Values plans at the prices now recorded. Pending equalisation waits for `equalisationBook`, unless all is restated. */
async function revalue(
  tx: Write,
  adjustment: Adjustment,
  plans: readonly StoredSeriesPlan[],
): Promise<StoredSeriesPlan[]> {
  const ids = plans.map(({ seriesId }) => seriesId);
  const prices = await readCumPrices(tx, adjustment, adjustment.summary.lastCumDate, ids);
  const valued = plans.map((plan) => {
    const valuation = valuate(plan.pricing, prices.get(plan.seriesId) ?? null);
    if (plan.published || (isPending(plan) && !tx.restate)) valuation.cashPerContract = plan.valuation.cashPerContract;
    return isDeepStrictEqual(valuation, plan.valuation) ? plan : { ...plan, valuation };
  });
  const changed = valued.filter((plan, i) => plan !== plans[i]);
  if (changed.length > 0) await insertValuations(tx, adjustment.id, changed);
  return valued;
}
