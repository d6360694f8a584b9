import { nameSeries, type SeriesRef } from '../../domain/market.js';
import { quote } from '../../domain/text.js';
import { readVenuesInUse } from '../../ledger/reference/contracts.js';
import type { AccountFilter } from '../../ledger/reference/members.js';
import { type SeriesResolver, seriesResolver } from '../../ledger/reference/series-refs.js';
import type { Selection } from '../selection.js';
import { explainCloseOuts } from './closed-out.js';
import { agrees, fixedDifferences, wrongSide } from './compare.js';
import { type Held, plus } from './holdings.js';
import type { Claim } from './position-file.js';
import type { Finding } from '../../report/reconciliation.js';

type Explain = (claim: Claim) => Promise<Finding>;

/** Says why the ledger has no position for a claim, looking up a page of them at once. It reads no other firm's positions. */
export async function explainStrays(
  selection: Selection,
  compared: readonly AccountFilter[],
  candidates: (claim: Claim) => Held[],
): Promise<(page: readonly Claim[]) => Promise<Explain>> {
  const { view, accounts, contracts, holders } = selection;
  const explainCloseOut = explainCloseOuts(selection, compared);
  const venues = await readVenuesInUse(view);
  const refsOf = ({ permanentId, venue, code, expiry, expiryMonth, right, strike, version }: Claim): SeriesRef[] =>
    permanentId === undefined
      ? (venue ? [venue] : venues).map((one) => ({
          venue: one,
          code,
          expiry,
          expiryMonth,
          right,
          strike,
          version,
        }))
      : [{ permanentId }];
  const known = new Set(Array.from(accounts.values(), ({ code }) => code));
  const filtered = Object.values(contracts).some((value) => value !== undefined);
  const only = (sentence: string): Finding => ({ reasons: [], unexplained: [sentence] });

  async function explain(claim: Claim, resolver: SeriesResolver): Promise<Finding> {
    // The same words for another firm's account as for one that does not exist.
    if (claim.account !== null && !known.has(claim.account)) {
      const within = holders.account === undefined && holders.member === undefined ? '' : ' among those compared';
      return only(`There is no account ${quote(claim.account)}${within}.`);
    }
    const early = candidates(claim).flatMap((held) => earlyRemainder(claim, held) ?? [])[0];
    if (early) return early;

    const named = refsOf(claim).flatMap((ref) => resolver.all(ref, view.asOf));
    const closed = named.flatMap(({ id, closedOut, adjustmentId }) =>
      closedOut && adjustmentId ? { id, adjustmentId } : [],
    );
    if (closed.length > 0) return explainCloseOut(claim, closed);
    const [series] = named;
    if (!series) return only(`The ledger has no such series on ${view.asOf}.`);
    if (series.expiry <= view.asOf) return only(`${nameSeries(series)} expired on ${series.expiry}.`);
    return only(`The ledger has no position in this series${filtered ? ' within the filters' : ''}.`);
  }

  return async (page) => {
    const resolver = await seriesResolver(view, page.flatMap(refsOf));
    return (claim) => explain(claim, resolver);
  };
}

/** The claim is the O-class part of a position that the ledger has not divided, or no longer. */
function earlyRemainder(claim: Claim, held: Held): Finding | undefined {
  const sameExpiry = held.series.expiry.startsWith(claim.expiry ?? claim.expiryMonth ?? '');
  if (!sameExpiry || fixedDifferences(claim, held).length > 0) return undefined;
  for (const step of held.steps) {
    const { remainder, multiplier = 1 } = step.change?.plan ?? {};
    if (step.when === 'PAST' || !remainder) continue;
    if (remainder.code.toUpperCase() !== claim.code || remainder.strike !== (claim.strike ?? null)) continue;
    const fits = agrees(claim, plus(undefined, held, multiplier));
    return {
      reasons: [
        wrongSide(step, 'MISSING_O_CLASS', 'an O-class position', `${remainder.code}, divided off ${held.series.code}`),
      ],
      unexplained: fits ? [] : [`Its quantity is not what the position in ${held.series.code} would give.`],
    };
  }
  return undefined;
}
