import { rulesFor } from '../../../adjustment/overrides.js';
import { decimal } from '../../../domain/decimal.js';
import { nameAction } from '../../actions/actions.js';
import { isWithin, SAME_EVENT_DAYS } from '../../actions/same-event.js';
import type { Check } from '../check.js';
import { about, familyOf, type Notice, ofConcern, readNotices } from '../events.js';

/** By more than the last decimal of the venue that has fewer. */
function differ(one: Notice, other: Notice): boolean {
  if (one.ratio === null || other.ratio === null) return false;
  const decimals = Math.min(rulesFor(one.details).ratioDecimals, rulesFor(other.details).ratioDecimals);
  return decimal(one.ratio).minus(other.ratio).abs().gt(`1e-${decimals}`);
}

/** Two venues adjust for one event by different ratios. */
export const ratiosDiffer: Check = {
  kind: 'RATIOS_DIFFER',
  judgement: true,
  async find(inquiry) {
    const pairs = [...(await readNotices(inquiry)).values()].flatMap((own) => {
      const counterparts = (notice: Notice, { venue }: Notice): Notice[] =>
        own.filter(
          (other) =>
            other.venue === venue && familyOf(other) === familyOf(notice) && isWithin(SAME_EVENT_DAYS, notice, other),
        );
      const disagree = (one: Notice, other: Notice): boolean =>
        one.venue !== other.venue &&
        counterparts(one, other).includes(other) &&
        counterparts(one, other).every((each) => differ(one, each)) &&
        counterparts(other, one).every((each) => differ(other, each));
      return own.flatMap((notice) =>
        own.filter((other) => disagree(notice, other)).map((other) => ({ ...notice, other })),
      );
    });
    // A pair is told once, under the later of its notices that are of concern.
    const concerned = await ofConcern(inquiry, pairs);
    const once = concerned.filter(
      ({ id, other }) => id > other.id || !concerned.some((twin) => twin.id === other.id && twin.other.id === id),
    );
    return once.map(({ other, ...action }) => {
      const [first, second] = action.id < other.id ? [action, other] : [other, action];
      return {
        ...about(action),
        date: second.effectiveDate,
        others: [other.id],
        cause: `${first.id} ${first.ratio} ${second.id} ${second.ratio}`,
        describe: (isin) =>
          `The ratios for ${isin} differ: ${first.ratio} at ${first.venue} in ${nameAction(first)}, but ${second.ratio} at ${second.venue} in ${nameAction(second)}. ` +
          'Put the wrong one right with corporateActionAmend, or corporateActionCorrect once it is applied. If the venues do differ, say so with attentionDismiss.',
      };
    });
  },
};
