import { sharesIn } from '../../adjustment/components.js';
import type { SeriesTerms } from '../../adjustment/book.js';
import { rulebookOf } from '../../adjustment/rulebooks/index.js';
import { arrayOf, sql } from '../../database/sql.js';
import { addDays, type BusinessDate } from '../../domain/business-date.js';
import { distinct, groupBy } from '../../domain/collections.js';
import type { DecimalText } from '../../domain/decimal.js';
import { nameSeries } from '../../domain/market.js';
import { certain, checkEach, type Field, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { lockInstrumentsOf } from '../core/locks.js';
import { standingAdjustments } from '../actions/adjustments.js';
import type { Write } from '../core/write.js';
import {
  checkNotRetired,
  checkOpen,
  checkSeries,
  type Dated,
  findExisting,
  holdsOn,
  readExisting,
  type SeriesInput,
} from '../reference/check-listings.js';
import { bearerOn, codeKey, type Contract, readCodeHistories } from '../reference/contracts.js';
import { insertSeries, insertSeriesTerms, type NewSeries, type NewSeriesTerms } from '../reference/series-rows.js';
import { replay } from '../replay/replay.js';
import { joinMarginRuns } from '../settlement/runs.js';

/** A listing's id is 0 until it is written. */
type Listing = NewSeries & SeriesTerms & Omit<NewSeriesTerms, 'terms'>;
/** Lists series. Returns the id of each input's series, new or existing, and how many are new. */
export async function createSeries(
  tx: Write,
  inputs: readonly SeriesInput[],
): Promise<{ ids: number[]; count: number }> {
  const codes = distinct(inputs.map(({ code }) => code));
  const homes = sql`SELECT home_instrument_id FROM contract WHERE code = ANY (${arrayOf(codes, 'text')})`;
  while (await lockInstrumentsOf(tx, 'EXCLUSIVE', homes));
  const contracts = await readCodeHistories(tx, codes);

  // Day by day, so that a listing meets earlier ones as the actions since have left them, however they were batched.
  const days = groupBy(
    inputs.map((input, index) => ({ input, index })),
    ({ input }) => input.listedOn,
  );
  const ids: number[] = [];
  let count = 0;
  for (const day of [...days.keys()].sort()) {
    const items = certain(days.get(day), 'a day');
    const { listed, fresh } = await checkListings(tx, contracts, items);
    await insertListings(tx, fresh, day);
    items.forEach(({ index }, i) => (ids[index] = certain(listed[i], 'a listing').id));
    count += fresh.length;
  }
  return { ids, count };
}

/** For inputs of one day: the series that each names, and those among them that are new. */
async function checkListings(
  tx: Write,
  contracts: ReadonlyMap<string, Contract[][]>,
  items: readonly { input: SeriesInput; index: number }[],
): Promise<{ listed: { id: number }[]; fresh: Listing[] }> {
  const stored = await readExisting(
    tx,
    items.map(({ input }) => input),
  );
  const byExpiry = groupBy(stored, (terms) => `${terms.contractId} ${terms.expiry}`);
  const fresh = new Map<string, Listing>();
  const freshByExpiry = new Map<string, Dated[]>();
  const listed = checkEach(items, ({ input, index }): { id: number } => {
    const at = (name: string): Field => ['input', index, name];
    const histories = contracts.get(codeKey(input));
    const missing = `There is no contract ${quote(input.code)} at ${input.venue} on ${input.listedOn}.`;
    const contract = bearerOn(histories, input.listedOn) ?? refuse('NOT_FOUND', missing, at('code'));
    checkSeries(input, contract, at);

    const expiryKey = `${contract.id} ${input.expiry}`;
    const siblings = byExpiry.get(expiryKey) ?? [];
    const key = `${contract.id} ${nameSeries(input)}`;
    const existing = fresh.get(key) ?? findExisting(input, siblings, at);
    if (existing) return checkSame(input, existing, at);

    const history = histories?.find(([terms]) => terms?.id === contract.id) ?? [];
    checkOpen(input, contract, history, at);
    checkNotRetired(input, history, at);
    const earlier = freshByExpiry.get(expiryKey) ?? [];
    const listing = newListing(
      input,
      contract,
      input.lotSize ?? defaultLot(input, contract, [...siblings, ...earlier], at),
    );
    earlier.push({ ...listing, until: null });
    freshByExpiry.set(expiryKey, earlier);
    fresh.set(key, listing);
    return listing;
  });
  return { listed, fresh: [...fresh.values()] };
}

async function insertListings(tx: Write, listings: readonly Listing[], day: BusinessDate): Promise<void> {
  if (listings.length === 0) return;
  const ids = await insertSeries(tx, listings);
  listings.forEach((listing, i) => (listing.id = certain(ids[i], 'an id')));
  await insertSeriesTerms(
    tx,
    listings.map((listing) => ({ ...listing, terms: listing })),
  );
  await joinMarginRuns(tx, ids);
  // Nothing is recorded in them yet, so only later actions have anything to do.
  const shares = arrayOf(sharesIn(listings));
  const later = await standingAdjustments(
    tx,
    sql`a.effective_date > ${day}::date AND ca.instrument_id = ANY (${shares})`,
  );
  if (later.length === 0 && !tx.restate) return;
  // The day's actions came before the listing, but its expiry comes after.
  const from = tx.restate && listings.some(({ expiry }) => expiry === day) ? day : addDays(day, 1);
  await replay(
    tx,
    { changed: 'TERMS', seriesIds: ids, from },
    { why: 'A series was listed late.', carries: ['ACTION_EFFECTS'] },
  );
}

function checkSame<T extends Pick<Listing, 'lotSize' | 'lepo'>>(
  input: SeriesInput,
  existing: T,
  at: (name: string) => Field,
): T {
  if (input.lotSize !== undefined && input.lotSize !== existing.lotSize) {
    refuse(
      'CONFLICT',
      `${nameSeries(input)} is already listed with a lot of ${existing.lotSize}. Change that with seriesAmend.`,
      at('lotSize'),
    );
  }
  if (input.lepo !== undefined && input.lepo !== existing.lepo) {
    refuse('CONFLICT', `${nameSeries(input)} is already listed, ${existing.lepo ? '' : 'not '}as a LEPO.`, at('lepo'));
  }
  return existing;
}

function defaultLot(
  input: SeriesInput,
  contract: Contract,
  siblings: readonly Dated[],
  at: (name: string) => Field,
): DecimalText {
  if (!rulebookOf(input.venue).newSeriesTakesLotOfExpiry) return contract.standardLotSize;
  const lots = distinct(
    siblings.filter((terms) => !terms.lepo && holdsOn(terms, input.listedOn)).map(({ lotSize }) => lotSize),
  );
  if (lots.length > 1) {
    refuse(
      'INVALID',
      `The ${input.expiry} expiry of ${input.code} has lots of ${lots.join(' and ')}. Give lotSize.`,
      at('lotSize'),
    );
  }
  return lots[0] ?? contract.standardLotSize;
}

function newListing(input: SeriesInput, contract: Contract, lotSize: DecimalText): Listing {
  return {
    id: 0,
    contractId: contract.id,
    code: contract.code,
    instrumentId: contract.instrumentId,
    deliverable: contract.deliverable,
    expiry: input.expiry,
    right: input.right ?? null,
    strike: input.strike ?? null,
    lotSize,
    version: input.version ?? 0,
    lepo: input.lepo ?? false,
    originId: null,
    validFrom: input.listedOn,
    closedOut: false,
  };
}
