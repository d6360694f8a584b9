import { isDeepStrictEqual } from 'node:util';
import { nameAction } from '../../actions/actions.js';
import { isWithin } from '../../actions/same-event.js';
import type { Check } from '../check.js';
import { about, familyOf, type Notice, ofConcern, readNotices } from '../events.js';

const REPEAT_DAYS = 31;

/** Proposed terms have not been through the database, which drops prototypes and undefined fields. */
const plain = (terms: object | undefined): unknown => JSON.parse(JSON.stringify(terms ?? null));

function looksAlike(one: Notice, other: Notice): boolean {
  if (one.venue !== other.venue || familyOf(one) !== familyOf(other) || !isWithin(REPEAT_DAYS, one, other))
    return false;
  const { terms } = one.details;
  return (
    (one.ratio !== null && one.ratio === other.ratio) ||
    (terms !== undefined && isDeepStrictEqual(plain(terms), plain(other.details.terms)))
  );
}

/** One venue has two actions on a share with the same terms or ratio, within a month. */
export const actionLooksRepeated: Check = {
  kind: 'ACTION_LOOKS_REPEATED',
  judgement: true,
  async find(inquiry) {
    const repeats = [...(await readNotices(inquiry)).values()].flatMap((own) =>
      own.flatMap((notice) => {
        const first = own.find((other) => other.id < notice.id && looksAlike(notice, other));
        return first ? { ...notice, first } : [];
      }),
    );
    return (await ofConcern(inquiry, repeats)).map(({ first, ...action }) => ({
      ...about(action),
      others: [first.id],
      cause: `${first.id} ${first.effectiveDate} ${action.id} ${action.ratio}`,
      describe: (isin) =>
        `${nameAction(action)} looks like a repeat of ${nameAction(first)}: both adjust ${isin} at ${action.venue} on the same terms. ` +
        `Take it back with ${action.status === 'APPLIED' ? 'corporateActionReverse' : 'corporateActionCancel'} or, if they are two events, say so with attentionDismiss.`,
    }));
  },
};
