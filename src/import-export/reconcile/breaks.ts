import { osiSymbolOf } from '../../adjustment/osi-symbols.js';
import { nameSeries } from '../../domain/market.js';
import { formatOsiSymbol } from '../../domain/osi.js';
import { certain } from '../../domain/refusal.js';
import { listSome, quote } from '../../domain/text.js';
import { fold } from '../../files/tables/cells.js';
import type { Balance } from '../../ledger/positions/balances.js';
import type { AccountFilter } from '../../ledger/reference/members.js';
import type { Selection } from '../selection.js';
import { agrees, type Comparison, quantityLike, reasonOf } from './compare.js';
import { type Held, type Holdings, plus } from './holdings.js';
import { indexHoldings, match, type Matching } from './match.js';
import type { Claim } from './position-file.js';
import {
  type Break,
  type BreakKind,
  type Finding,
  nameQuantity,
  type PagedReconciliation,
} from '../../report/reconciliation.js';
import { explainStrays } from './strays.js';

const PAGE_SIZE = 500;

/** The breaks in the file's order, then the positions that it lacks. */
export function findBreaks(
  selection: Selection,
  holders: readonly AccountFilter[],
  all: readonly Claim[],
  holdings: Holdings,
): Pick<PagedReconciliation, 'matched' | 'breaks' | 'warnings'> {
  // A row of nothing says the same as no row.
  const claims = all.filter((claim) => !agrees(claim, { long: 0, short: 0 }));
  const candidates = indexHoldings(holdings);
  const matching = match(claims, candidates);
  const { optionsOf, readingOf, chosen, ambiguous } = matching;
  const broken = claims.filter((claim) => {
    const reading = readingOf(claim);
    return ambiguous.has(claim) || !reading?.sameTerms || !reading.sameQuantity;
  });

  const [manner] = all;
  const inDoubt = new Set([...ambiguous.values()].flat());
  // A file of net positions has no row for a long and a short that cancel.
  const lacking = holdings.all.filter(
    (held) => !chosen.has(held) && !inDoubt.has(held) && !(manner?.long === null && held.long === held.short),
  );

  async function breakOfClaim(claim: Claim, explainStray: (claim: Claim) => Promise<Finding>): Promise<Break> {
    const [choices, reading] = [ambiguous.get(claim), readingOf(claim)];
    if (choices) return breakOf('AMBIGUOUS', claim, null, undecided(choices));
    if (reading)
      return breakOf(reading.sameQuantity ? 'TERMS_DIFFER' : 'QUANTITY_DIFFERS', claim, reading.held, reading);
    const [taken] = optionsOf(claim);
    const finding = taken ? repeated(taken, chosen.get(taken.held)) : await explainStray(claim);
    return breakOf('MISSING_FROM_LEDGER', claim, null, finding);
  }

  async function* breaks(): AsyncGenerator<Break[]> {
    const lookUpStrays = await explainStrays(selection, holders, candidates);
    for (const page of inPages(broken)) {
      const explainStray = await lookUpStrays(page.filter((claim) => !readingOf(claim)));
      const found: Break[] = [];
      for (const claim of page) found.push(await breakOfClaim(claim, explainStray));
      yield found;
    }
    if (lacking.length === 0) return;
    const merged = mergedPositions(claims, matching);
    for (const page of inPages(lacking)) {
      yield page.map((held) => ({
        ...breakOf('MISSING_FROM_FILE', null, held, missing(held, merged.get(held))),
        ledger: quantityLike(manner, held),
      }));
    }
  }
  return { matched: claims.length - broken.length, breaks: breaks(), warnings: otherKinds(chosen) };
}

function* inPages<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += PAGE_SIZE) yield items.slice(start, start + PAGE_SIZE);
}

/** Firms have their own words for kinds, so one that differs is no break. "Options", "FUT" and "call" all fit. */
function otherKinds(chosen: Matching['chosen']): string[] {
  const others = [...chosen.keys()].flatMap((held) => {
    const [{ series }, { kind, row }] = [held, certain(chosen.get(held), 'a claim')];
    const word = fold(kind ?? '').replace(/s$/, '');
    const names = [series.kind, series.right ?? 'FUTURE'].map(fold);
    return names.some((name) => name.startsWith(word)) ? [] : `row ${row} has ${quote(kind ?? '')} for ${series.kind}`;
  });
  return others.length > 0 ? [`The column kind differs from the ledger: ${listSome(others)}.`] : [];
}

function breakOf(kind: BreakKind, claim: Claim | null, held: Held | null, { reasons, unexplained }: Finding): Break {
  const osiSymbol = (held && osiSymbolOf(held.series)) ?? undefined;
  const renamed =
    osiSymbol &&
    claim?.code &&
    claim.expiry &&
    osiSymbol !== formatOsiSymbol({ ...claim, code: claim.code, expiry: claim.expiry });
  const naming = renamed ? [`Its OSI symbol in the ledger is "${osiSymbol}".`] : [];
  return {
    kind,
    account: claim?.account ?? held?.account ?? null,
    series: held ? nameSeries(held.series) : nameClaim(claim),
    permanentId: held && String(held.series.id),
    osiSymbol,
    rows: claim ? [claim.row, ...(claim.laterRows ?? [])] : [],
    file: claim && { long: claim.long, short: claim.short, net: claim.net },
    ledger: held && quantityLike(claim ?? undefined, held),
    explained: unexplained.length === 0,
    reasons,
    message: [...reasons.map(({ message }) => message), ...unexplained, ...naming].join(' '),
  };
}

function nameClaim(claim: Claim | null): string {
  const { code, expiry, expiryMonth, right, strike, version, permanentId } = claim ?? {};
  const terms = [code, expiry ?? expiryMonth, right?.toLowerCase(), strike, version && `version ${version}`];
  return terms.filter(Boolean).join(' ') || `series ${permanentId}`;
}

function undecided(choices: readonly Held[]): Finding {
  const names = choices.map(
    (held) =>
      `${held.series.id} (${nameSeries(held.series)} at ${held.series.venue}, lot ${held.series.lotSize}, ${nameQuantity(quantityLike(undefined, held))})`,
  );
  const advice = 'Add whichever of venue, version, lot_size, the expiry day or permanent_id tells them apart.';
  return { reasons: [], unexplained: [`It fits several positions: ${listSome(names)}. ${advice}`] };
}

/** The claim's position is accounted for by another row, as when a book holds both the old series and the new. */
function repeated({ held, reasons }: Comparison, other: Claim | undefined): Finding {
  return {
    reasons,
    unexplained: [`It names ${nameSeries(held.series)}, which is already in row ${other?.row}.`],
  };
}

/** A new series has taken a position's old name, and a book that missed the action holds the two as one. */
function mergedPositions(claims: readonly Claim[], { optionsOf, readingOf, chosen }: Matching): Map<Held, Finding> {
  const merged = new Map<Held, Finding>();
  for (const claim of claims) {
    const other = readingOf(claim)?.held;
    if (!other) continue;
    for (const { held, reasons } of optionsOf(claim)) {
      if (chosen.has(held) || merged.has(held) || reasons.length === 0) continue;
      if (!agrees(claim, plus(other, held))) continue;
      const sentence = `Row ${claim.row} seems to hold it together with ${nameSeries(other.series)}.`;
      merged.set(held, { reasons, unexplained: [sentence] });
    }
  }
  return merged;
}

function missing(held: Held, merged: Finding | undefined): Finding {
  const { division, added, series } = held;
  if (division && added.some(({ step }) => step === division)) {
    const message =
      `Your file lacks the O-class position that notice ${division.action.details.noticeRef} divided off ` +
      `${division.change?.series.code}: ${series.code}, with a lot of ${series.lotSize}.`;
    const whole = added.reduce<Balance>((total, part) => plus(total, part), { long: 0, short: 0 });
    const traded = whole.long !== held.long || whole.short !== held.short;
    return {
      reasons: [reasonOf(division, 'MISSING_O_CLASS', message)],
      unexplained: traded ? ['The position has also changed since.'] : [],
    };
  }
  return merged ?? { reasons: [], unexplained: ['Your file has no position in this series.'] };
}
