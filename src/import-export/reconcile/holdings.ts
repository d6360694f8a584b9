import { distinct } from '../../domain/collections.js';
import { certain } from '../../domain/refusal.js';
import { type Balance, gross } from '../../ledger/positions/balances.js';
import { listPositions } from '../../ledger/positions/positions.js';
import type { AccountFilter } from '../../ledger/reference/members.js';
import { getSeries } from '../../ledger/reference/series.js';
import { positionChanges } from '../outcomes.js';
import { pagesOf } from '../pages.js';
import type { Selection } from '../selection.js';
import { readFacts, type SeriesFacts } from '../series-facts.js';
import { readSteps, type Step } from './steps.js';

/** An open position of the ledger, with what actions have done to it. */
export interface Held extends Balance {
  /** Null for the total of a member's accounts. */
  account: string | null;
  series: SeriesFacts;
  steps: readonly Step[];
  /** The step of another series that divided this one off it. */
  division?: Step;
  /** In order of effect. */
  added: readonly Addition[];
  /** Its place in the ledger's list, which decides between positions that are equally likely. */
  order: number;
}

/** The contracts that a past step added to a position. */
export interface Addition extends Balance {
  step: Step;
}

export interface Holdings {
  all: readonly Held[];
  find: (account: string | null, seriesId: number) => Held | undefined;
}

const NONE: readonly never[] = [];

/** The open positions of some holders: by account, or summed over all accounts. */
export async function readHoldings(
  { view, contracts, accounts }: Selection,
  holders: readonly AccountFilter[],
  byAccount: boolean,
): Promise<Holdings> {
  const nameOf = (id: number): string | null => (byAccount ? certain(accounts.get(id), 'an account').code : null);
  const facts = new Map<number, SeriesFacts>();
  async function readNewFacts(seriesIds: readonly number[]): Promise<void> {
    const unread = distinct(seriesIds).filter((id) => !facts.has(id));
    for (const one of await Promise.all(unread.map((id) => readFacts(view, id, view.asOf)))) facts.set(one.id, one);
  }

  const all: Held[] = [];
  const books = new Map<string | null, Map<number, Held>>();
  const find: Holdings['find'] = (account, seriesId) => books.get(account)?.get(seriesId);
  function open(account: string | null, seriesId: number): Held {
    const series = certain(facts.get(seriesId), 'a series');
    const held = {
      account,
      series,
      long: 0,
      short: 0,
      steps: NONE,
      division: undefined,
      added: NONE,
      order: all.length,
    };
    all.push(held);
    books.set(account, (books.get(account) ?? new Map<number, Held>()).set(seriesId, held));
    return held;
  }
  for (const holder of holders) {
    for await (const page of pagesOf(view, (request) => listPositions(view, { ...holder, ...contracts }, request))) {
      await readNewFacts(page.map(({ seriesId }) => seriesId));
      for (const position of page) {
        const account = nameOf(position.accountId);
        const held = find(account, position.seriesId) ?? open(account, position.seriesId);
        Object.assign(held, plus(held, gross(position)));
      }
    }
  }

  // Origins too: an O-class position is explained by what happened to the series that it came from.
  await readNewFacts(
    await Promise.all([...facts.keys()].map(async (id) => (await getSeries(view, id)).originId ?? id)),
  );
  const { bySeries, moving } = await readSteps(view, [...facts.values()]);
  const past = [...bySeries.values()].flat().filter(({ when }) => when === 'PAST');
  const stepOf = new Map(past.map((step) => [step.change, step]));
  const divisions = new Map(past.map((step) => [step.change?.plan.remainderId, step]));
  for (const held of all) {
    held.steps = bySeries.get(held.series.id) ?? NONE;
    held.division = divisions.get(held.series.id);
  }

  for (const outcome of moving) {
    for (const holder of holders) {
      for await (const page of positionChanges({ holders: holder, accounts }, outcome)) {
        for (const { change, position } of page) {
          const { seriesId, remainderId, multiplier } = change.plan;
          const [step, account] = [certain(stepOf.get(change), 'a step'), nameOf(position.accountId)];
          noteAddition(find(account, seriesId), step, position, multiplier - 1);
          if (remainderId) noteAddition(find(account, remainderId), step, position, multiplier);
        }
      }
    }
  }
  return { all, find };
}

function noteAddition(held: Held | undefined, step: Step, before: Balance, factor: number): void {
  if (!held || factor === 0) return;
  const earlier = held.added.find((addition) => addition.step === step);
  const { long, short } = plus(earlier, before, factor);
  if (earlier) Object.assign(earlier, { long, short });
  else held.added = held.added.concat({ step, long, short });
}

/** `a` and `factor` times `b`. */
export function plus(a: Balance | undefined, b: Balance, factor = 1): Balance {
  return { long: (a?.long ?? 0) + factor * b.long, short: (a?.short ?? 0) + factor * b.short };
}
