import { type ActionDetails, type ActionTerms, FIGURES, nameType, type PublishedRow } from '../../adjustment/action.js';
import { compareDetails, type DetailChange } from '../../adjustment/compare-details.js';
import { distinct, indexBy, withoutAbsent } from '../../domain/collections.js';
import type { Isin } from '../../domain/isin.js';
import { namePattern } from '../../domain/market.js';
import { listSome } from '../../domain/text.js';
import type { NoticeDraft, NoticeReading, NoticeSource } from './findings.js';
import { readNotice } from './read-notice.js';

export interface LaterReading extends NoticeReading {
  changes: DetailChange[];
}

/**
 * Reads a later part of a notice, such as its results, onto the action that it belongs to. The draft is the whole
 * action: what the text says replaces what was known. `isins` are all that the share has had.
 */
export function readLaterPart(text: string, known: ActionDetails, isins: readonly Isin[]): LaterReading {
  const { draft: part, sources, warnings } = readNotice(text, known);
  const stranger = part && otherSubject(part, known, isins);
  if (!part || stranger) return { draft: null, sources: [], changes: [], warnings: stranger ? [stranger] : warnings };

  const draft = merge(known, part, warnings);
  const given = { contracts: [], publishedTable: [], ...known };
  const changes = compareDetails(given, draft);
  if (changes.length === 0) warnings.push('The text adds nothing to the action.');
  const kept = new Set([
    'noticeRef',
    'isin',
    'type',
    ...(changes.every(({ field }) => !field.startsWith('terms')) ? ['terms'] : []),
  ]);
  const used = sources.filter(({ field }) => !kept.has(field.replace(/\..*/, '')));
  return { draft, sources: used.flatMap((source) => renumbered(source, part, draft) ?? []), warnings, changes };
}

/** The text may list an O-class or a successor as a contract. The draft does not, so those after it move up. */
function renumbered(source: NoticeSource, part: NoticeDraft, draft: NoticeDraft): NoticeSource | undefined {
  const [list, index, name] = source.field.split('.');
  if (list !== 'contracts') return source;
  const place = draft.contracts.findIndex(({ code }) => code === part.contracts[Number(index)]?.code);
  return place < 0 ? undefined : { ...source, field: `contracts.${place}.${name}` };
}

function otherSubject({ venue, isin }: NoticeDraft, known: ActionDetails, isins: readonly Isin[]): string | null {
  const advice = 'Read it by itself, or onto another action.';
  if (venue && venue !== known.venue)
    return `This text is from ${venue}, and ${known.noticeRef} from ${known.venue}. ${advice}`;
  const own = [...isins, known.isin, known.newIsin];
  return isin && !own.includes(isin)
    ? `This text is about ${isin}, and ${known.noticeRef} about ${known.isin}. ${advice}`
    : null;
}

function merge(known: ActionDetails, part: NoticeDraft, warnings: string[]): NoticeDraft {
  const { noticeRef, isin, type, terms, contracts, overrides, publishedTable, seriesOverrides, ...figures } = part;
  if (noticeRef && noticeRef !== known.noticeRef)
    warnings.push(`The text is ${noticeRef}. The action keeps its reference, ${known.noticeRef}.`);
  const otherKind = terms && known.terms && Object.keys(terms)[0] !== Object.keys(known.terms)[0];
  const otherType = type && type !== known.type;
  if (otherType)
    warnings.push(
      `The text reads as a ${nameType(type)}. The action stays a ${nameType(known.type)}${otherKind ? ', with its own terms' : ''}.`,
    );

  const named = distinct(known.contracts?.flatMap((one) => [one.code, one.adjustedCode]) ?? []);
  if (!isin && named.length > 0 && contracts.length > 0 && !contracts.some(({ code }) => named.includes(code))) {
    warnings.push(
      `The text names ${listSome(contracts.map(({ code }) => code))}, and the action ${listSome(named)}. Check that it is about the same share.`,
    );
  }

  // Figures that were worked out from an indicative close go with it.
  const superseded = (['cumPrice', 'ratio'] as const).some(
    (name) => known[name] && part[name] && known[name] !== part[name],
  );
  const base = superseded ? { ...known, ratio: undefined, publishedTable: [] } : known;
  if (superseded && (known.publishedTable?.length || (known.ratio && !part.ratio))) {
    warnings.push(
      'The close or the ratio has changed, so the ratio and the table that went with the old one are dropped.',
    );
  }
  const rescheduled = part.effectiveDate !== undefined && part.effectiveDate !== known.effectiveDate;
  if (rescheduled && known.lastCumDate && !part.lastCumDate) {
    warnings.push(`The effective date has changed, so the last cum day ${known.lastCumDate} is dropped.`);
  }
  if (rescheduled && known.cumPrice && !part.cumPrice) {
    warnings.push(
      `The effective date has changed. Check that the cum price ${known.cumPrice} is still the close before it.`,
    );
  }
  // What the text gives comes first in each table, so that its sources point at the right rows.
  const before = indexBy(known.contracts ?? [], ({ code }) => code);
  const moved = new Set(known.contracts?.flatMap((one) => [one.adjustedCode, one.successorCode]));
  return withoutAbsent<NoticeDraft>({
    ...base,
    lastCumDate: rescheduled ? undefined : known.lastCumDate,
    ...figures,
    terms: terms && !otherKind && !(otherType && !known.terms) ? mergeTerms(known.terms, terms, warnings) : known.terms,
    overrides: overrides ? { ...known.overrides, ...overrides } : known.overrides,
    contracts: [
      ...contracts.filter(({ code }) => !moved.has(code)).map((one) => ({ ...before.get(one.code), ...one })),
      ...[...before.values()].filter(({ code }) => !contracts.some((one) => one.code === code)),
    ],
    publishedTable: mergeRows(base.publishedTable, publishedTable),
    seriesOverrides: seriesOverrides?.length
      ? mergeRows(known.seriesOverrides, seriesOverrides)
      : known.seriesOverrides,
  });
}

function mergeTerms(known: ActionTerms | undefined, later: ActionTerms, warnings: string[]): ActionTerms {
  const [was, now] = [known?.specialDividend, later.specialDividend];
  // One currency and rate hold for both amounts. A text may repeat an amount without naming its currency.
  if (was && now && was.currency !== now.currency && was.amount !== now.amount) {
    const [before, after] = [was, now].map(({ currency }) => currency ?? "the share's currency");
    warnings.push(`The dividend was in ${before} and is now read in ${after}, so its earlier terms are dropped.`);
    return later;
  }
  const kinds = Object.keys(later) as (keyof ActionTerms)[];
  return Object.fromEntries(kinds.map((kind) => [kind, { ...known?.[kind], ...later[kind] }]));
}

/** A later figure replaces the one that was known for the same series. */
function mergeRows(known: readonly PublishedRow[] = [], later: readonly PublishedRow[]): PublishedRow[] {
  const given = new Set(
    later.flatMap((row) =>
      FIGURES.filter((figure) => row[figure] !== undefined).map((figure) => `${namePattern(row)} ${figure}`),
    ),
  );
  const rest = known.flatMap((row) => {
    const left = { ...row };
    for (const figure of FIGURES) if (given.has(`${namePattern(row)} ${figure}`)) delete left[figure];
    return FIGURES.some((figure) => left[figure] !== undefined) ? left : [];
  });
  return [...later, ...rest];
}
