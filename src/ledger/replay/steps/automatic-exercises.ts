import { arrayOf, select, selectValues, type Sql, sql } from '../../../database/sql.js';
import type { BusinessDate } from '../../../domain/business-date.js';
import { known } from '../../core/knowledge.js';
import { liveOn } from '../../core/standing.js';
import { lockSeries } from '../../reference/series-refs.js';
import { SERIES_COLUMNS, SERIES_TABLES } from '../../reference/series.js';
import { abandonedIn } from '../../settlement/runs.js';
import { reviseAutomatic } from '../exercises/automatic-rows.js';
import { type Closing, readPools } from '../exercises/pools.js';
import { settleExercises } from '../exercises/settle-exercises.js';
import type { Replay } from '../state.js';
import type { Step } from '../step.js';

/** series_id and date: where a day's close has had a say, within reach. Expiries may be too new for statistics, so each is probed. */
function closes({ reader, seriesIds }: Replay): Sql {
  return sql`(
    SELECT r.series_id, r.date FROM assignment_run r WHERE r.series_id = ANY (${seriesIds}) AND ${known(reader, 'r')}
    UNION
    SELECT t.series_id, t.expiry FROM series_terms t WHERE t.series_id = ANY (${seriesIds}) AND ${known(reader, 't')} AND (
      SELECT TRUE FROM series_expiry x WHERE x.series_id = t.series_id AND x.abandoned IS NOT NULL AND ${known(reader, 'x')} LIMIT 1) IS NOT NULL
  ) closed`;
}

/** What a day's close makes of the positions: it exercises options that expire in the money, and assigns the shorts. */
export const automaticExercisesStep: Step = {
  follows: ['TERMS', 'POSITIONS', 'SHARE_PRICES', 'EXPIRY'],

  days: (replay) => sql`SELECT date FROM ${closes(replay)}`,

  async book(replay, day) {
    const { reader, tx } = replay;
    // An exercise that cannot be settled has nothing to assign.
    if (tx && replay.obstacles.length > 0) return;
    const seriesIds = await selectValues<number>(
      reader.db,
      sql`SELECT series_id FROM ${closes(replay)} WHERE date = ${day}::date`,
    );
    // One holding's change moves every writer's share.
    if (tx && replay.scope.holdings) await lockSeries(tx, 'EXCLUSIVE', seriesIds);
    const obstacles = replay.obstacles.length;
    const pools = await readPools(replay, day, await readClosing(replay, day, seriesIds));
    if (replay.obstacles.length > obstacles) return;

    const own = sql`x.automatic AND x.series_id = ANY (${arrayOf(seriesIds)})`;
    const differing = await reviseAutomatic(replay, day, own, pools);
    const title = `The automatic exercising of ${day}`;
    // New terms can change the currency of an exercise that is otherwise the same.
    if (tx && differing === 0 && replay.changed !== 'TERMS') return;
    if (!tx && differing > 0)
      replay.obstacles.push({ code: 'CONFLICT', message: `${title} is not what the positions and prices call for.` });
    const consequence = replay.changed === 'EXPIRY' ? null : 'ASSIGNMENT';
    const name = `the automatic exercises and assignments of ${day}`;
    if (differing > 0) {
      replay.find(consequence, name);
      replay.widen({ seriesIds });
    }
    await settleExercises(replay, day, own, { consequence, name, title });
  },
};

function readClosing({ reader }: Replay, day: BusinessDate, seriesIds: readonly number[]): Promise<Closing[]> {
  return select<Closing>(
    reader.db,
    sql`
      SELECT * FROM (
        SELECT ${SERIES_COLUMNS}, CASE WHEN t.expiry = ${day}::date THEN ${abandonedIn(reader)} END AS abandoned FROM ${SERIES_TABLES}
        WHERE s.id = ANY (${arrayOf(seriesIds)}) AND c.kind = 'OPTION' AND ${liveOn(reader, 't', day)}
      ) s WHERE abandoned IS NOT NULL
        OR EXISTS (SELECT FROM assignment_run r WHERE r.series_id = s.id AND r.date = ${day}::date AND ${known(reader, 'r')})
      ORDER BY id`,
  );
}
