import { type Adjustment, LAST } from '../../actions/adjustments.js';
import type { Subject } from '../reach.js';

/** A place among the actions of one day: one that stands, or the command's own. */
export type DayTurn = Adjustment | Subject;

export function isSubject(turn: DayTurn): turn is Subject {
  return 'action' in turn;
}

/** A correction keeps its place on the day and a first booking comes last, unless a stated sequence says otherwise. */
export function inTurn(adjustments: readonly Adjustment[], subject: Subject | undefined): DayTurn[] {
  const standing = [...adjustments].sort((a, b) => a.id - b.id);
  if (!subject?.details) return standing;
  const { action, details, replaces } = subject;
  const order = (other: Adjustment): number =>
    other.instrumentId === action.instrumentId && other.venue === action.venue
      ? (other.details.sequence ?? 1) - (details.sequence ?? 1)
      : 0;
  const before = replaces?.effectiveDate === details.effectiveDate ? replaces.id : LAST;
  const firstLater = standing.findIndex((other) => order(other) > 0);
  const earliest = standing.findLastIndex((other) => order(other) < 0) + 1;
  const kept = standing.filter(({ id }) => id < before).length;
  const place = Math.max(earliest, firstLater < 0 ? kept : Math.min(kept, firstLater));
  return [...standing.slice(0, place), subject, ...standing.slice(place)];
}
