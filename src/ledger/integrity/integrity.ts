import { selectValues, type Sql, sql } from '../../database/sql.js';
import { nameAction } from '../actions/actions.js';
import { readEffects, standingAdjustments } from '../actions/adjustments.js';
import { cashOutstanding, positionsOutstanding } from '../actions/effects.js';
import type { View } from '../core/view.js';
import { describeBreach, findBreaches } from '../positions/check-positions.js';
import { readCalendar } from '../reference/calendars.js';
import { marginOutstanding, readMarginDays } from '../settlement/margin.js';
import { invariants } from './invariants.js';

/** Of each kind. One fault can break a million rows. */
const MAX_PROBLEMS = 20;

/** Recomputes every invariant from the journal, and returns a sentence for each breach. */
export async function findProblems(view: View): Promise<string[]> {
  const problems: string[] = [];
  const report = async (query: Sql): Promise<void> => {
    problems.push(...(await selectValues<string>(view.db, sql`${query} LIMIT ${MAX_PROBLEMS}`)));
  };
  const reportOutstanding = (what: string, difference: Sql, rows: Sql): Promise<void> =>
    report(sql`
      SELECT format('%s is off by %s for %s in series %s.', ${what}::text, ${difference}, a.code, due.series_id)
      FROM (${rows}) due JOIN account a ON a.id = due.account_id ORDER BY due.series_id, a.id`);

  for (const query of invariants(view)) await report(query);
  problems.push(...(await findBreaches(view, sql`TRUE`)).map((breach) => describeBreach(breach, 'is').message));

  for (const adjustment of await standingAdjustments(view, sql`TRUE`)) {
    const name = nameAction({ id: adjustment.actionId, details: adjustment.details });
    const effects = await readEffects(view, adjustment.id);
    const scope = { seriesIds: effects.map(({ seriesId }) => seriesId) };
    const quantities = sql`format('%s long and %s short', due.long, due.short)`;
    await reportOutstanding(
      `The adjustment by ${name}`,
      quantities,
      positionsOutstanding(view, adjustment, effects, scope),
    );
    await reportOutstanding(`The cash of ${name}`, sql`due.amount`, cashOutstanding(view, adjustment, effects, scope));
  }
  for (const day of await readMarginDays(view, sql`TRUE`)) {
    const rows = marginOutstanding(view, await readCalendar(view, day.venue), day.date, day);
    await reportOutstanding(`The margin for ${day.date}`, sql`due.amount`, rows);
  }
  return problems;
}
