// A margin run and an expiry are ordered for a venue, but kept for each series. These rules say which series have them.
import { abandonedIn, bookingsOf, type Facts, isBooked, type Listing, slot, Unmodelled, unslot } from './facts.js';
import type { History } from './replay.js';

/** A future listed late joins the runs that its share has had. */
export function joinMarginRuns(facts: Facts, listing: Listing) {
  const { kind, share } = facts.contracts[listing.contract]!;
  if (kind === 'OPTION') return;
  facts.listedUnder[listing.key] = share;
  for (const { key, day } of Object.keys(facts.margined).map(unslot)) {
    const within = day >= listing.day && day <= listing.expiry;
    if (within && facts.listedUnder[key] === share) facts.margined[slot(listing.key, day)] = true;
  }
}

/** An O-class series expires with its origin, and any series with the rest of its contract. Returns those that join. */
export function joinExpiries(facts: Facts, history: History) {
  const booked = [...history.series.values()].filter((one) => isBooked(facts, one));
  const expiring = history.closes.flatMap(({ series }, day) => series.filter(({ expiry }) => expiry === day));
  return expiring.filter(({ key, code, expiry }) => {
    const together = booked.filter((other) => other.expiry === expiry);
    const origin = together.find((other) => key.startsWith(`${other.key}/`));
    const leaders = origin ? [origin] : together.filter((other) => [other.code, ...other.formerCodes].includes(code));
    const [leader] = leaders;
    if (isBooked(facts, { key, expiry }) || !leader) return false;
    // Some were booked by a close and some by hand, and no rule says which to follow.
    if (new Set(leaders.map((other) => !abandonedIn(facts, other))).size > 1) throw new Unmodelled();
    (facts.expiries[key] ??= []).push({
      day: bookingsOf(facts, leader)[0]!.day,
      abandoned: abandonedIn(facts, leader) && {},
    });
    return true;
  });
}

/** What was recorded for an O-class series goes with it: if it is divided off again, it is a new one. */
export function forgetVanished(facts: Facts, history: History) {
  const vanished = (key: string) => key.includes('/') && !history.series.has(key);
  for (const records of [facts.prices, facts.margined, facts.expiries, facts.assigned]) {
    for (const at of Object.keys(records)) if (vanished(unslot(at).key)) delete records[at];
  }
}
