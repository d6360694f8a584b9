import { arrayOf, oneOf, selectValues, type Sql, sql } from '../../database/sql.js';
import { distinct } from '../../domain/collections.js';
import type { Problem } from '../../domain/refusal.js';
import type { Reader } from '../core/knowledge.js';
import type { Write } from '../core/write.js';
import { postCash } from '../positions/post-cash.js';
import { postEntries } from '../positions/post-entries.js';
import { type Scope, scopeOf } from '../positions/scope.js';
import type { Changed, Reach, Share } from './reach.js';

/** The ways in which a change can show in what was booked later. A command says which it carries without `restate`. */
export type Consequence =
  /** An action has another plan. */
  | 'ACTION_PLAN'
  /** An action has the same plan, for other positions, prices or further series. */
  | 'ACTION_EFFECTS'
  /** A listing took its contract or its lot from something that has changed. */
  | 'LISTING'
  /** A trade, order, transfer or exercise is in contracts that now count differently, or delivers something else. */
  | 'MEANING'
  /** A trade or transfer that depends on what is held does something else. */
  | 'MOVEMENT'
  /** A day's close exercises or assigns something else. */
  | 'ASSIGNMENT'
  | 'MARGIN'
  | 'EXPIRY';

export interface Finding {
  /** Null for what the command itself asks for. */
  consequence: Consequence | null;
  /** The record, as a sentence would name it. */
  name: string;
}

/** What is due less what stands, as rows for `postEntries` or `postCash`. */
export interface Difference extends Finding {
  journal: 'position' | 'cash';
  rows: Sql;
  /** Starts the sentence in which `integrity` reports it. */
  title: string;
}

/** Of each kind. One fault can break a million rows. */
export const MAX_REPORTED = 20;

/** One replay under way: how far it reaches by now, and what it has found. */
export class Replay {
  changed: Changed;
  scope: Scope;
  readonly shares: Share[];
  readonly successors: Map<number, number>;
  /** The series in which, from the day now reached, a contract counts differently than it did. */
  readonly resized: Set<number>;
  readonly findings: Finding[] = [];
  /** What makes the change impossible or, in a check, what is wrong. */
  readonly obstacles: Problem[] = [];
  /** Set whenever the days that lie ahead may have changed. */
  widened = false;
  /** No position changes after the step that is running. */
  nothingLater = false;
  written = { position: 0, cash: 0 };
  /** The subject's new booking. */
  adjustmentId: number | null = null;

  /** With no `tx` it only checks, and reports each difference as an obstacle. */
  constructor(
    readonly reader: Reader,
    readonly tx: Write | null,
    readonly reach: Reach,
  ) {
    this.changed = reach.changed;
    this.scope = { seriesIds: reach.seriesIds, holdings: reach.holdings };
    this.shares = [...(reach.shares ?? [])];
    this.resized = new Set(reach.resized);
    this.successors = new Map(reach.successors);
  }

  /** The series within reach, for `= ANY`. */
  get seriesIds(): Sql {
    return arrayOf(this.scope.seriesIds);
  }

  /** The same as a condition on a column, which is quicker to plan where a whole market is within reach. */
  reaches(column: Sql): Sql {
    return oneOf(this.scope.seriesIds)(column);
  }

  /** Takes in further holdings or, given series alone, every holding from here on. */
  widen({ seriesIds, holdings }: Scope): void {
    const before = this.scope;
    const all = before.holdings && holdings && scopeOf([...before.holdings, ...holdings]).holdings;
    this.scope = { seriesIds: distinct([...before.seriesIds, ...seriesIds]), holdings: all };
    this.widened ||= this.scope.seriesIds.length > before.seriesIds.length || all?.length !== before.holdings?.length;
  }

  /** Terms have changed in contracts on these shares, so their later actions have to be planned again. */
  reterm(shares: readonly Share[]): void {
    const isNew = (share: Share): boolean =>
      !this.shares.some(({ venue, instrumentId }) => venue === share.venue && instrumentId === share.instrumentId);
    // Even on the same shares, new terms can bring an expiry forward.
    this.widened = true;
    this.changed = 'TERMS';
    this.shares.push(...shares.filter(isNew));
  }

  find(consequence: Consequence | null, name: string): void {
    this.findings.push({ consequence, name });
  }

  warn(warning: string): void {
    this.tx?.warnings.add(warning);
  }

  /** A record stands in a series that is not live on its day. `command` removes it. */
  stranded(name: string, command: string): void {
    this.find('MEANING', name);
    const message = `The ${name} would be in a series that does not exist on that day. Remove it with ${command} first.`;
    this.obstacles.push({ code: 'CONFLICT', message });
  }

  async settle(difference: Difference): Promise<void> {
    if (!this.tx) return this.report(difference);
    const { journal, rows, consequence, name } = difference;
    const count = journal === 'cash' ? await postCash(this.tx, rows) : (await postEntries(this.tx, rows)).count;
    this.written[journal] += count;
    if (count > 0) this.find(consequence, name);
  }

  private async report({ journal, rows, title }: Difference): Promise<void> {
    const [columns, amount] =
      journal === 'cash'
        ? [sql`kind, currency, amount`, sql`due.amount`]
        : [sql`cause, long, short`, sql`format('%s long and %s short', due.long, due.short)`];
    const messages = await selectValues<string>(
      this.reader.db,
      sql`
        SELECT format('%s is off by %s for %s in series %s.', ${title}::text, ${amount}, a.code, due.series_id)
        FROM (${rows}) due (series_id, account_id, date, ${columns}) JOIN account a ON a.id = due.account_id
        ORDER BY due.series_id, a.id LIMIT ${MAX_REPORTED}`,
    );
    this.obstacles.push(...messages.map((message) => ({ code: 'CONFLICT' as const, message })));
  }
}
