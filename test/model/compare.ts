import { expect } from 'vitest';
import type { Desk } from '../support/desk.js';
import { SHARES } from './facts.js';
import { exact, type Fraction } from './fraction.js';
import { isinOfShare } from './notices.js';
import type { History } from './replay.js';

export interface Moment {
  asOf: string;
  knownAt: string;
}

/** All that the ledger says about one moment. */
export async function readLedger(desk: Desk, moment: Moment) {
  const terms = 'permanentId code strike lotSize version deliverable { isin quantity }';
  const origin = 'dividedFrom { permanentId } history { adjustedBy { noticeRef } }';
  const holding = 'account { code } series { permanentId }';
  const [series, positions, house, cash] = await Promise.all([
    desk.all('series', { ...moment }, `${terms} ${origin}`),
    desk.all('positions', { ...moment }, `${holding} long short`),
    desk.all('positions', { ...moment, filter: { account: 'CCP' } }, `${holding} long short`),
    desk.all('cashEntries', { ...moment }, `${holding} date kind amount`),
  ]);
  return { series, positions, house, cash };
}

export type Answer = Awaited<ReturnType<typeof readLedger>>;

const linesOf = (totals: Record<string, Fraction>) =>
  Object.entries(totals)
    .filter(([, total]) => !total.is(0))
    .map(([line, total]) => `${line} ${total}`)
    .sort();

function totalsBy<T>(items: T[], lineOf: (item: T) => string, valueOf: (item: T) => string | number) {
  const totals: Record<string, Fraction> = {};
  for (const item of items) totals[lineOf(item)] = exact(valueOf(item)).plus(totals[lineOf(item)] ?? 0);
  return linesOf(totals);
}

export function expectAgreement(answer: Answer, close: History['closes'][number], keyOf: (id: string) => string) {
  const key = ({ series }: any) => keyOf(series.permanentId);
  const basket = (parts: string[]) => parts.sort().join('+');
  const shareOf = (isin: string) => SHARES.find((share) => isinOfShare(share) === isin);
  const members = answer.cash.filter(({ account }) => account.code !== 'CCP');

  expect({
    series: answer.series
      .map(({ permanentId, code, strike, lotSize, version, deliverable }) => {
        const parts = deliverable.map(({ isin, quantity }: any) => `${quantity}${shareOf(isin)}`);
        return `${keyOf(permanentId)} ${code} ${strike} x${lotSize} v${version} ${basket(parts)}`;
      })
      .sort(),
    positions: answer.positions.map((one) => `${one.account.code} ${key(one)} ${one.long}/${one.short}`).sort(),
    cash: totalsBy(
      members,
      (one) => `${one.date} ${one.account.code} ${key(one)} ${one.kind}`,
      (one) => one.amount,
    ),
    longsLessShorts: totalsBy([...answer.positions, ...answer.house], key, ({ long, short }) => long - short),
    cashOfAll: totalsBy(answer.cash, key, (one) => one.amount),
  }).toEqual({
    series: close.series
      .map(({ key, code, strike, lot, version, deliverable }) => {
        const parts = Object.entries(deliverable).map(([share, quantity]) => `${quantity}${share}`);
        return `${key} ${code} ${strike ?? null} x${lot} v${version} ${basket(parts)}`;
      })
      .sort(),
    positions: [...close.series, ...close.expired]
      .flatMap(({ key, held }) => Object.entries(held).map(([account, p]) => `${account} ${key} ${p.long}/${p.short}`))
      .filter((line) => !line.endsWith(' 0/0'))
      .sort(),
    cash: linesOf(close.cash),
    longsLessShorts: [],
    cashOfAll: [],
  });
}
