import type { Balance } from '../../ledger/positions/balances.js';
import { type Held, plus } from './holdings.js';
import type { Claim } from './position-file.js';
import { nameQuantity, type Quantity, type Reason, type ReasonKind } from '../../report/reconciliation.js';
import { type Step, type Term, TERMS, type Terms, termsOf } from './steps.js';

/** A claim read as being about one position. Its sentences are large, so it is made when needed and not kept. */
export interface Comparison {
  claim: Claim;
  held: Held;
  sameTerms: boolean;
  sameQuantity: boolean;
  /** The quantity is the same, or an action accounts for it. */
  quantityFits: boolean;
  reasons: Reason[];
  /** Sentences on what no action accounts for. */
  unexplained: string[];
}

const WORDS: Record<Term, [name: string, stale: ReasonKind]> = {
  expiry: ['expiry', 'OLD_EXPIRY'],
  code: ['code', 'OLD_CODE'],
  strike: ['strike', 'OLD_STRIKE'],
  version: ['version', 'OLD_VERSION'],
  isin: ['ISIN', 'OLD_ISIN'],
  lotSize: ['lot size', 'OLD_LOT_SIZE'],
};
/** Other values of these make it another series. Another ISIN or lot is a difference within the same one. */
const NAMING: readonly Term[] = ['expiry', 'code', 'strike', 'version'];

export function agrees(quantity: Quantity, { long, short }: Balance): boolean {
  return quantity.long === null ? quantity.net === long - short : quantity.long === long && quantity.short === short;
}

/** In the file's manner: net, if the file is. */
export function quantityLike(file: Quantity | undefined, { long, short }: Balance): Quantity {
  return file?.long === null ? { long: null, short: null, net: long - short } : { long, short, net: long - short };
}

export function reasonOf({ action }: Pick<Step, 'action'>, kind: ReasonKind, message: string): Reason {
  return { kind, noticeRef: action.details.noticeRef, actionId: String(action.id), message };
}

/** That the file has `what` on the wrong side of a step. */
export function wrongSide(step: Step, stale: ReasonKind, what: string, detail: string): Reason {
  const { details, status, effectiveDate } = step.action;
  const notice = `notice ${details.noticeRef}`;
  if (step.when === 'PAST')
    return reasonOf(step, stale, `Your file still has ${what} from before ${notice}: ${detail}.`);
  if (step.when === 'WITHDRAWN') {
    const fate = status === 'APPLIED' ? 'as it was before its correction' : 'which was reversed';
    return reasonOf(step, 'WITHDRAWN_ADJUSTMENT', `Your file has ${what} from ${notice}, ${fate}: ${detail}.`);
  }
  const state = `takes effect on ${effectiveDate}${status === 'APPLIED' ? '' : ' and has not been applied'}`;
  return reasonOf(step, 'ADJUSTED_EARLY', `Your file already has ${what} from ${notice}, which ${state}: ${detail}.`);
}

/** The terms that no action changes, where the claim gives them otherwise. */
export function fixedDifferences(claim: Claim, { series }: Held): string[] {
  const pairs = [
    ['venue', claim.venue, series.venue],
    ['right', claim.right, series.right],
  ] as const;
  return pairs.flatMap(([name, given, actual]) =>
    given === undefined || given === actual ? [] : differs(name, given, actual),
  );
}

/** A term as precisely as the claim gives it: an expiry may be a month. */
function likeClaim(claim: Claim, terms: Terms, term: Term): Terms[Term] {
  return term === 'expiry' && claim.expiryMonth ? terms.expiry?.toString().slice(0, 7) : terms[term];
}

function differs(name: string, given: string | number, actual: string | number | null | undefined): string {
  return `The ${name} is ${given} in your file and ${actual ?? 'absent'} in the ledger.`;
}

/** Null if the claim names another series, whichever side of any action it is on. */
export function compare(claim: Claim, held: Held): Comparison | null {
  const byId = claim.permanentId !== undefined;
  const unexplained = fixedDifferences(claim, held);
  if (!byId && unexplained.length > 0) return null;

  const reasons: Reason[] = [];
  const now = termsOf(held.series);
  for (const term of TERMS) {
    const given = term === 'expiry' ? (claim.expiry ?? claim.expiryMonth) : claim[term];
    const [name, stale] = WORDS[term];
    const of = (terms: Terms): Terms[Term] => likeClaim(claim, terms, term);
    if (given === undefined || given === of(now)) continue;
    const changing = held.steps.filter(({ before, after }) => before[term] !== after[term]);
    const step =
      changing.findLast(({ when, before }) => when === 'PAST' && of(before) === given) ??
      changing.find(({ when, after }) => when === 'COMING' && of(after) === given) ??
      changing.findLast(({ when, after }) => when === 'WITHDRAWN' && of(after) === given);
    if (step) reasons.push(wrongSide(step, stale, `the ${name}`, `${given}, not ${of(now)}`));
    else if (!byId && NAMING.includes(term)) return null;
    else unexplained.push(differs(name, given, of(now)));
  }
  const sameTerms = reasons.length + unexplained.length === 0;

  const sameQuantity = agrees(claim, held);
  const [inFile, inLedger] = [nameQuantity(claim), nameQuantity(quantityLike(claim, held))];
  const step = sameQuantity ? undefined : quantityStep(claim, held);
  if (step) {
    const kind = step === held.division ? 'MISSING_O_CLASS' : 'OLD_QUANTITY';
    reasons.push(wrongSide(step, kind, 'the quantity', `${inFile}, not ${inLedger}`));
  } else if (!sameQuantity) unexplained.push(differs('position', inFile, inLedger));
  return {
    claim,
    held,
    sameTerms,
    sameQuantity,
    quantityFits: sameQuantity || step !== undefined,
    reasons,
    unexplained,
  };
}

/** The step by which the quantity is out. Trades since an action are in both books, so only its own part is taken off. */
function quantityStep(quantity: Quantity, held: Held): Step | undefined {
  let without: Balance = held;
  for (const added of held.added.toReversed()) {
    without = plus(without, added, -1);
    if (agrees(quantity, without)) return added.step;
  }
  let coming = 1;
  for (const step of held.steps) {
    const multiplier = step.change?.plan.multiplier ?? 1;
    if (step.when === 'PAST' || multiplier === 1) continue;
    const factor = step.when === 'COMING' ? (coming *= multiplier) : multiplier;
    if (agrees(quantity, plus(undefined, held, factor))) return step;
  }
  return undefined;
}
