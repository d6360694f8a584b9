import type { ActionDetails } from '../../../adjustment/action.js';
import { select, type Sql, sql, tableOf } from '../../../database/sql.js';
import { distinct, groupBy } from '../../../domain/collections.js';
import { nameAction } from '../../actions/actions.js';
import type { ActionTurn, Effect } from '../../actions/adjustments.js';
import { cashOutstanding, causeOf, positionsOutstanding } from '../../actions/effects.js';
import { known } from '../../core/knowledge.js';
import { narrow, type Scope } from '../../positions/scope.js';
import type { Replay } from '../state.js';

/** A condition on an adjustment `a` of the action `ca`: it is within reach. */
export function reachedAdjustments(replay: Replay): Sql {
  const { changed, shares, reach } = replay;
  const onSeries = sql`a.id = ANY (ARRAY(SELECT DISTINCT adjustment_id FROM series_adjustment WHERE ${replay.reaches(sql`series_id`)}))`;
  // Prices and trades come after the morning's actions.
  if (changed !== 'TERMS') return sql`a.effective_date > ${reach.from}::date AND ${onSeries}`;
  const onShares = tableOf('share', shares, { venue: ['text', (s) => s.venue], id: ['int', (s) => s.instrumentId] });
  return sql`a.effective_date >= ${reach.from}::date AND (${onSeries} OR (ca.venue, ca.instrument_id) IN (SELECT * FROM ${onShares}))`;
}

/** Books what the effects call for within reach, less what the action has booked on its day. */
export async function settleEffects(
  replay: Replay,
  turn: ActionTurn & { details: ActionDetails },
  effects: readonly Effect[],
): Promise<void> {
  const { reader, reach } = replay;
  const scope = await followDivisions(replay, turn);
  const own = reach.subject?.action.id === turn.actionId ? reach.subject : undefined;
  const cause = own?.replaces ? (own.details ? 'CORRECTION' : 'REVERSAL') : causeOf(effects);
  const name = nameAction({ id: turn.actionId, details: turn.details });
  const finding = { consequence: own ? null : 'ACTION_EFFECTS', name } as const;
  await replay.settle({
    ...finding,
    journal: 'cash',
    title: `The cash of ${name}`,
    rows: cashOutstanding(reader, turn, effects, scope),
  });
  if (replay.changed === 'PRICES') return;
  const rows = positionsOutstanding(reader, turn, effects, scope, cause);
  await replay.settle({ ...finding, journal: 'position', title: `The adjustment by ${name}`, rows });
}

/** Widens the replay to the O-classes that any booking of the action on that day divided off. Returns its part of the scope. */
async function followDivisions(replay: Replay, { actionId, effectiveDate }: ActionTurn): Promise<Scope> {
  const parts = await select<{ seriesId: number; remainderId: number | null }>(
    replay.reader.db,
    sql`
      SELECT DISTINCT sa.series_id, sa.remainder_series_id AS remainder_id
      FROM adjustment a JOIN series_adjustment sa ON sa.adjustment_id = a.id
      WHERE a.action_id = ${actionId} AND a.effective_date = ${effectiveDate}::date AND sa.series_id = ANY (${replay.seriesIds})
        AND ${known(replay.reader, 'sa')}`,
  );
  const divided = groupBy(parts, ({ seriesId }) => seriesId);
  const remaindersOf = (id: number): number[] => distinct(divided.get(id)?.map(({ remainderId }) => remainderId) ?? []);
  const remainders = [...divided.keys()].flatMap(remaindersOf);
  const holdings = replay.scope.holdings?.flatMap(({ seriesId, accountId }) =>
    remaindersOf(seriesId).map((id) => ({ seriesId: id, accountId })),
  );
  replay.widen({ seriesIds: remainders, holdings });
  return narrow(replay.scope, [...divided.keys(), ...remainders]);
}
