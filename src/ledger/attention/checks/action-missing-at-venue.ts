import { methodOf, nameType } from '../../../adjustment/action.js';
import { arrayOf, select, sql } from '../../../database/sql.js';
import { groupBy, indexBy } from '../../../domain/collections.js';
import type { Venue } from '../../../domain/market.js';
import { nameAction } from '../../actions/actions.js';
import { isWithin, SAME_EVENT_DAYS } from '../../actions/same-event.js';
import type { Check } from '../check.js';
import { familyOf, type Notice, readNotices, whereHeld } from '../events.js';

/** A share is held at a venue that has no notice for an event which another venue has. */
export const actionMissingAtVenue: Check = {
  kind: 'ACTION_MISSING_AT_VENUE',
  judgement: true,
  async find(inquiry) {
    const notices = await readNotices(inquiry);
    if (notices.size === 0) return [];
    const listed = await select<{ instrumentId: number; venue: Venue }>(
      inquiry.onlooker.db,
      sql`
        SELECT DISTINCT (part->'instrumentId')::int AS instrument_id, c.venue
        FROM contract c JOIN contract_terms t ON t.contract_id = c.id, jsonb_array_elements(t.deliverable) part
        WHERE (part->'instrumentId')::int = ANY (${arrayOf(notices.keys())}) ORDER BY 1, 2`,
    );
    const missing = listed
      .filter(({ venue }) => venue === (inquiry.venue ?? venue))
      .flatMap(({ instrumentId, venue }) => {
        // A new name moves no money, and the ISIN changes everywhere at once.
        const all = (notices.get(instrumentId) ?? []).filter(({ details }) => methodOf(details) !== 'REDESIGNATION');
        const unmatched = all.filter((notice) => notice.venue !== venue && !hasCounterpart(notice, venue, all));
        const first = indexBy(unmatched.toReversed(), (notice) => `${notice.effectiveDate} ${familyOf(notice)}`);
        return [...first.values()].map((notice) => ({
          notice,
          venue,
          instrumentId,
          effectiveDate: notice.effectiveDate,
        }));
      });
    return (await whereHeld(inquiry, missing)).map(({ notice, venue, instrumentId, effectiveDate: date }) => ({
      venue,
      instrumentId,
      date,
      actionId: notice.id,
      cause: familyOf(notice),
      describe: (isin) =>
        `${isin} is held at ${venue}, which has no notice for the ${nameType(notice.details.type)} that ${notice.venue} has as ${nameAction(notice)}. ` +
        `Enter the notice of ${venue} with corporateActionAnnounce or, if it does not adjust, say so with attentionDismiss.`,
    }));
  },
};

/** A notice of the same family does, and so does one of any kind while the venue has as many about that day. */
function hasCounterpart(notice: Notice, venue: Venue, all: readonly Notice[]): boolean {
  const near = groupBy(
    all.filter((other) => isWithin(SAME_EVENT_DAYS, notice, other)),
    (other) => other.venue,
  );
  const [here = [], there = []] = [near.get(venue), near.get(notice.venue)];
  return here.some((other) => familyOf(other) === familyOf(notice)) || here.length >= there.length;
}
