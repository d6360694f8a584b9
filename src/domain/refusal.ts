export type RefusalCode =
  | 'INVALID'
  | 'NOT_FOUND'
  | 'CONFLICT'
  | 'AMBIGUOUS_SERIES'
  | 'CLOSED_FOR_NEW_SERIES'
  | 'INSUFFICIENT_POSITION'
  | 'DUPLICATE_ACTION'
  | 'MISSING_PRICE'
  | 'RATIO_MISMATCH'
  | 'STALE_PLAN'
  | 'LATER_ACTIVITY'
  | 'PUBLISHED_DIFFERENCE'
  | 'APPROVAL_REQUIRED';

/** The path to an input field, such as `['input', 3, 'price']`. */
export type Field = readonly (string | number)[];

export interface Problem {
  code: RefusalCode;
  /** A sentence that names the item at fault and what to do. */
  message: string;
  field?: Field;
}

/** The ledger says no. Thrown inside a write, it rolls everything back. */
export class Refusal extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super(problems.map((problem) => problem.message).join(' '));
    this.name = 'Refusal';
  }
}

export function refuse(code: RefusalCode, message: string, field?: Field): never {
  throw new Refusal([{ code, message, field }]);
}

const MAX_PROBLEMS = 100;

/** Maps every item before refusing, so that one answer lists all that is wrong with a batch. */
export function checkEach<T, R>(items: readonly T[], check: (item: T, index: number) => R): R[] {
  const results: R[] = [];
  const problems: Problem[] = [];
  for (const [index, item] of items.entries()) {
    try {
      results.push(check(item, index));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push(...error.problems);
      if (problems.length >= MAX_PROBLEMS) break;
    }
  }
  if (problems.length > 0) throw new Refusal(problems);
  return results;
}

/** For values whose absence is a fault in the program, never in the input. */
export function certain<T>(value: T | null | undefined, what: string): T {
  if (value == null) throw new Error(`Expected ${what}.`);
  return value;
}
