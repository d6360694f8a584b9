import { certain } from '../../domain/refusal.js';
import { getAction } from '../../ledger/actions/actions.js';
import { explainAdjustment, findAdjustment, listAdjustedPositions } from '../../ledger/plans/explain.js';
import type { Balance } from '../../ledger/positions/balances.js';
import type { AccountFilter } from '../../ledger/reference/members.js';
import { pagesOf } from '../pages.js';
import type { Selection } from '../selection.js';
import { agrees, quantityLike, reasonOf } from './compare.js';
import { plus } from './holdings.js';
import type { Claim } from './position-file.js';
import { type Finding, nameQuantity } from '../../report/reconciliation.js';

export interface ClosedSeries {
  id: number;
  /** The adjustment that closed it out. */
  adjustmentId: number;
}

/** A close-out explains a claim only if it is the position that was closed out, and only once. */
export function explainCloseOuts(
  { view, accounts }: Selection,
  holders: readonly AccountFilter[],
): (claim: Claim, named: readonly ClosedSeries[]) => Promise<Finding> {
  const keyOf = (seriesId: number, account: string | null): string => JSON.stringify([seriesId, account]);
  const closed = new Map<string, Balance>();
  const read = new Set<number>();
  const takenBy = new Map<string, Claim>();

  /** By account, and under no account as the holders' total. */
  async function readClosed(adjustmentId: number): Promise<void> {
    read.add(adjustmentId);
    const explanation = await explainAdjustment(view, adjustmentId);
    const plans = await explanation.series();
    for (const holder of holders) {
      for await (const page of pagesOf(view, (request) => listAdjustedPositions(explanation, holder, request))) {
        for (const position of page.filter(({ seriesId }) => plans.get(seriesId)?.pricing.closeOut)) {
          for (const account of [certain(accounts.get(position.accountId), 'an account').code, null]) {
            const key = keyOf(position.seriesId, account);
            closed.set(key, plus(closed.get(key), position));
          }
        }
      }
    }
  }

  return async (claim, named) => {
    for (const { adjustmentId } of named) if (!read.has(adjustmentId)) await readClosed(adjustmentId);
    const options = named.map(({ id, adjustmentId }) => {
      const key = keyOf(id, claim.account);
      return { key, adjustmentId, held: closed.get(key) ?? { long: 0, short: 0 }, other: takenBy.get(key) };
    });
    const fitting = options.find(({ held, other }) => !other && agrees(claim, held));
    const { key, adjustmentId, held, other } = fitting ?? certain(options[0], 'a closed-out series');
    if (fitting) takenBy.set(key, claim);

    const action = await getAction(view, certain(await findAdjustment(view, adjustmentId), 'an adjustment').actionId);
    const message = `Notice ${action.details.noticeRef} closed this series out on ${action.effectiveDate}.`;
    const difference = other
      ? `That position is already in row ${other.row}.`
      : `It closed out ${nameQuantity(quantityLike(claim, held))}, and your file has ${nameQuantity(claim)}.`;
    return { reasons: [reasonOf({ action }, 'CLOSED_OUT', message)], unexplained: fitting ? [] : [difference] };
  };
}
