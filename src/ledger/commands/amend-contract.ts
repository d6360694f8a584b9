import { sharesIn } from '../../adjustment/components.js';
import { arrayOf, sql } from '../../database/sql.js';
import type { DecimalText } from '../../domain/decimal.js';
import { nameSeries, type Venue } from '../../domain/market.js';
import { certain, type Field, refuse } from '../../domain/refusal.js';
import { checkReason, listSome } from '../../domain/text.js';
import { lockInstruments, lockNames } from '../core/locks.js';
import { checkAnyGiven, differingFields } from '../core/references.js';
import { withdraw } from '../core/standing.js';
import { nothingToDo, type Write } from '../core/write.js';
import { rewriteNotices } from '../notices/rewrite-notices.js';
import { insertContracts, insertContractTerms, type NewContract } from '../reference/contract-rows.js';
import { bearerFrom, codeKey, type Contract, lockContracts, readCodeHistories } from '../reference/contracts.js';
import { requireInstrumentId } from '../reference/instruments.js';
import { relist } from '../reference/series-rows.js';
import { isListing, readSeries, type Series } from '../reference/series.js';
import { sharesOfSeries } from '../replay/reach.js';
import { replay } from '../replay/replay.js';
import { checkContract, type ContractInput } from './create-contracts.js';

export type ContractAmendment = Partial<
  Pick<
    ContractInput,
    'code' | 'isin' | 'currency' | 'standardLotSize' | 'strikeDecimals' | 'priceDecimals' | 'strikeStep' | 'settlement'
  >
>;

/** A contract means the same whatever these say. */
const ONLY_ADJUSTING = new Set(['code', 'strikeDecimals', 'priceDecimals', 'strikeStep']);

const at = (name: string): Field => ['input', name];

/** Puts a contract right from its first day: a new one takes its place, and its listings. Returns 0 if nothing differs. */
export async function amendContract(
  tx: Write,
  venue: Venue,
  code: string,
  amendment: ContractAmendment,
  givenReason: string,
): Promise<number> {
  const reason = checkReason(givenReason);
  checkAnyGiven(amendment);
  const history = certain((await lockContracts(tx, venue, code)).at(-1), 'a contract');
  const old = certain(history[0], 'terms');
  if (old.adjustmentId !== null) {
    refuse('INVALID', `${code} was opened by an action. Correct the action, or amend the contract that it came from.`, [
      'code',
    ]);
  }
  const amended = await checkAmended(tx, old, amendment);
  const changes = differingFields<NewContract>(amended, old);
  if (changes.length === 0) return nothingToDo(tx, `${code} is already entered exactly so.`);

  await tx.record({ reference: codeKey(old), reason });
  const id = certain((await insertContracts(tx, [amended]))[0], 'an id');
  const entered = history.filter(({ adjustmentId }) => adjustmentId === null);
  await withdraw(tx, 'contract_terms', sql`w.contract_id = ${old.id} AND w.adjustment_id IS NULL`);
  await insertContractTerms(
    tx,
    entered.map(({ validFrom, openForNewSeries, retired }) => ({
      ...amended,
      id,
      validFrom,
      openForNewSeries,
      retired,
    })),
  );
  const seriesIds = await moveListings(tx, old, { ...amended, id });

  const instrumentIds = sharesIn([amended, ...history]);
  if (amended.code !== code) {
    const notices = sql`ca.venue = ${venue} AND ca.instrument_id = ANY (${arrayOf(instrumentIds)}) AND r.effective_date > ${old.validFrom}::date`;
    await rewriteNotices(tx, notices, ['code'], code, amended.code);
  }
  const shares = [
    ...instrumentIds.map((instrumentId) => ({ venue, instrumentId })),
    ...(await sharesOfSeries(tx, seriesIds)),
  ];
  const resized = changes.some((name) => !ONLY_ADJUSTING.has(name)) ? seriesIds : [];
  await replay(
    tx,
    { changed: 'TERMS', from: old.validFrom, seriesIds, shares, resized, successors: new Map([[old.id, id]]) },
    { why: `The contract ${code} at ${venue} was amended.`, corrects: true, carries: [] },
  );
  return 1;
}

async function checkAmended(tx: Write, old: Contract, { isin, ...fields }: ContractAmendment): Promise<NewContract> {
  const instrumentId = isin ? await requireInstrumentId(tx, isin, at('isin')) : old.instrumentId;
  const amended = checkContract({ ...old, listedOn: old.validFrom, ...fields }, instrumentId, at);
  await lockInstruments(tx, 'EXCLUSIVE', [instrumentId]);
  if (amended.code === old.code) return amended;
  await lockNames(tx, [codeKey(amended)]);
  if (bearerFrom((await readCodeHistories(tx, [amended.code])).get(codeKey(amended)), old.validFrom)) {
    refuse(
      'CONFLICT',
      `The code ${amended.code} is taken at ${old.venue}. Choose another, or change that one with contractAmend first.`,
      at('code'),
    );
  }
  return amended;
}

/** Returns their ids. What they deliver follows in the replay, from the contract's terms on each one's day. */
async function moveListings(tx: Write, old: Contract, amended: NewContract & { id: number }): Promise<number[]> {
  const listings = await readSeries(tx, sql`c.id = ${old.id} AND ${isListing(tx)}`);
  const lotOf = ({ lotSize }: Series): DecimalText =>
    lotSize === old.standardLotSize ? amended.standardLotSize : lotSize;
  const following = listings.filter((listing) => lotOf(listing) !== listing.lotSize).map(nameSeries);
  if (following.length > 0) {
    tx.warnings.add(
      `Listed with the old standard lot, these take ${amended.standardLotSize}: ${listSome(following)}. Change any that should not with seriesAmend.`,
    );
  }
  await relist(
    tx,
    listings.map((listing) => ({ ...listing, contractId: amended.id, lotSize: lotOf(listing) })),
  );
  return listings.map(({ id }) => id);
}
