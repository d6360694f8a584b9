/** A caller who has been idle may send this many seconds' worth at once. */
const BURST_SECONDS = 2;

export class RateLimited extends Error {
  override readonly name = 'RateLimited';
  constructor(perSecond: number) {
    super(`This caller is over the rate limit of ${perSecond} requests a second (EXDATE_RATE_LIMIT).`);
  }
}

/** Returns the function that counts one request of a caller, and throws RateLimited for one too many. */
export function limitRate(perSecond: number, now: () => number = () => performance.now()): (caller: string) => void {
  if (perSecond === 0) return () => undefined;
  const burst = perSecond * BURST_SECONDS;
  const buckets = new Map<string, { left: number; at: number }>();
  let sweptAt = now();
  return (caller) => {
    const at = now();
    if (at - sweptAt > 60_000) {
      // A bucket that has filled again is the same as none.
      for (const [key, bucket] of buckets) if (at - bucket.at > BURST_SECONDS * 1000) buckets.delete(key);
      sweptAt = at;
    }
    const bucket = buckets.get(caller);
    const left = bucket ? Math.min(burst, bucket.left + ((at - bucket.at) * perSecond) / 1000) : burst;
    if (left < 1) throw new RateLimited(perSecond);
    buckets.set(caller, { left: left - 1, at });
  };
}
