import { expect } from 'vitest';
import { openDesk } from '../support/desk.js';
import type { Random } from '../support/random.js';
import { type Answer, expectAgreement, type Moment, readLedger } from './compare.js';
import { CONTRACTS, dateOf, DAYS, type Facts, Impossible, isFuture, type Market, type Share, SHARES } from './facts.js';
import { isinOfShare } from './notices.js';
import { type History, replay } from './replay.js';

/** One write, as the model and the ledger each take it. */
export interface Step {
  /** What it counts as, if the ledger accepts it. */
  kinds: string[];
  change(facts: Facts): void;
  /** Returns the userErrors. */
  send(): Promise<{ code: string; message: string }[]>;
  /** Whether later activity stands in the way of a change that is possible in itself. Default: no. */
  blocked?(after: History): 'yes' | 'perhaps' | 'no';
}

export type Tally = Record<string, number>;

/** A ledger and a model side by side. */
export class Simulation {
  facts: Facts = { listings: [], trades: [], actions: [], prices: {}, margined: [] };
  history: History;
  today = 0;
  /** The ledger's ids, by the model's keys and references. */
  readonly ids = new Map<string, string>();
  private readonly keys = new Map<string, string>();
  private readonly answers: [Moment, Answer][] = [];
  private serial = 0;

  private constructor(
    readonly desk: Awaited<ReturnType<typeof openDesk>>,
    readonly market: Market,
    readonly random: Random,
    readonly tally: Tally,
  ) {
    this.history = replay(market, this.facts);
  }

  static async open(market: Market, random: Random, tally: Tally) {
    const desk = await openDesk();
    for (const share of SHARES) {
      await desk.must('instrumentCreate', { input: { isin: isinOfShare(share), name: `Illustrative ${share}` } });
    }
    for (const code of CONTRACTS) {
      const contract = { code, kind: isFuture(code) ? 'FUTURE' : 'OPTION', isin: isinOfShare(code[1] as Share) };
      await desk.must('contractCreate', {
        input: { ...contract, venue: market.venue, currency: 'EUR', standardLotSize: '100' },
      });
    }
    return new Simulation(desk, market, random, tally);
  }

  readonly next = () => ++this.serial;
  readonly date = (day: number) => dateOf(this.market, day);
  readonly idOf = (key: string) => this.ids.get(key)!;

  learn(key: string, id: string) {
    this.ids.set(key, id);
    this.keys.set(id, key);
  }

  /** The ledger must accept what is possible and not blocked, and refuse the rest. Returns whether it accepted. */
  async take(step: Step) {
    const facts = structuredClone(this.facts);
    step.change(facts);
    let after: History | Impossible;
    try {
      after = replay(this.market, facts);
    } catch (error) {
      if (!(error instanceof Impossible)) throw error;
      after = error;
    }
    const blocked = after instanceof Impossible ? 'yes' : (step.blocked?.(after) ?? 'no');
    const [refusal] = await step.send();
    const what = `${step.kinds[0]} on day ${this.today}`;

    if (refusal) {
      expect(blocked, `${what} was refused needlessly: ${refusal.message}`).not.toBe('no');
      if (!(after instanceof Impossible)) expect(refusal.code, refusal.message).toBe('LATER_ACTIVITY');
      this.count([`refused ${refusal.code}`]);
      return false;
    }
    if (after instanceof Impossible) throw new Error(`${what} was accepted, though ${after.message}.`);
    expect(blocked, `${what} was accepted, though later activity depends on it`).not.toBe('yes');
    this.count(step.kinds);
    [this.facts, this.history] = [facts, after];
    // An O-class series that is divided off again is a new one, without the prices of the old.
    const live = new Set(after.closes.flatMap(({ series }) => series.map(({ key }) => key)));
    for (const at of Object.keys(facts.prices)) if (!live.has(at.split('@')[0]!)) delete facts.prices[at];
    return true;
  }

  private count(kinds: string[]) {
    for (const kind of kinds) this.tally[kind] = (this.tally[kind] ?? 0) + 1;
  }

  /** Compares a day's close with the model, and keeps the answer to ask for it again at the end. */
  async compare(day: number) {
    const moment = { asOf: this.date(day), knownAt: new Date().toISOString() };
    const answer = await readLedger(this.desk, moment);
    this.learnOClasses(answer.series);
    expectAgreement(answer, this.history.closes[day]!, (id) => this.keys.get(id) ?? `unknown ${id}`);
    this.answers.push([moment, answer]);
  }

  /** Finds the ids of O-class series that the last step made, on each day that it may have made some. */
  async discover(days: number[]) {
    const selection = 'permanentId dividedFrom { permanentId } history { adjustedBy { noticeRef } }';
    for (const day of [...new Set(days)].sort((a, b) => a - b)) {
      this.learnOClasses(await this.desk.all('series', { asOf: this.date(day) }, selection));
    }
  }

  private learnOClasses(series: any[]) {
    for (const { permanentId, dividedFrom, history } of series.filter(({ dividedFrom }) => dividedFrom)) {
      this.learn(`${this.keys.get(dividedFrom.permanentId)}/${history[0].adjustedBy.noticeRef}`, permanentId);
    }
  }

  async finish() {
    for (const [moment, answer] of this.answers) expect(await readLedger(this.desk, moment)).toEqual(answer);
    this.count(this.answers.map(() => 'earlier answer unchanged'));
    for (const day of new Set([...this.facts.actions.map(({ day }) => day - 1), DAYS - 1])) await this.compare(day);
    await this.desk.expectIntact();
  }
}
