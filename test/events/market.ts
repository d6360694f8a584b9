import { type Desk, isinOf, openDesk } from '../support/desk.js';

export const AMSTERDAM = 'EURONEXT_AMSTERDAM';
export const [LISTED, TRADED, CUM, EX] = ['2024-01-02', '2024-03-01', '2024-03-04', '2024-03-05'];
export const [LATER_CUM, LATER_EX, EXPIRY] = ['2024-05-06', '2024-05-07', '2024-06-21'];
/** Illustrative shares: the one that a notice is about, and two more. */
export const [SHARE, OTHER, THIRD] = [isinOf(1), isinOf(2), isinOf(3)];

type Fields = Record<string, any>;
export type Ref = { permanentId: string };

export const dividend = (amount: string, cumPrice: string) => ({
  type: 'SPECIAL_DIVIDEND',
  cumPrice,
  terms: { specialDividend: { amount } },
});

export const split = (sharesBefore: string, sharesAfter: string, type = 'STOCK_SPLIT') => ({
  type,
  terms: { shareRatio: { sharesBefore, sharesAfter } },
});

/** One venue on a desk, with defaults for all that a test does not care about. */
export function marketOf<D extends Desk>(desk: D, venue: string, share = SHARE) {
  const known = new Set<string>();
  const isNew = (key: string) => !known.has(key) && known.add(key);
  let references = 0;
  const reference = () => `${share}-${++references}`;

  async function instrument(isin: string) {
    if (isNew(isin)) await desk.must('instrumentCreate', { input: { isin, name: `Company ${isin}` } });
  }
  async function contract(code: string, kind: string, more: Fields = {}) {
    const input = { venue, code, kind, isin: share, currency: 'EUR', standardLotSize: '100', ...more };
    await instrument(input.isin);
    if (isNew(code)) await desk.must('contractCreate', { input });
  }
  async function list(code: string, kind: string, { isin = share, ...terms }: Fields): Promise<Ref> {
    await contract(code, kind, { isin });
    const input = [{ venue, code, expiry: EXPIRY, listedOn: LISTED, ...terms }];
    return (await desk.must('seriesCreate', { input }, 'series { permanentId }')).series[0];
  }
  const notice = (more: Fields): Fields => ({ noticeRef: reference(), venue, isin: share, effectiveDate: EX, ...more });
  const read = (series: Ref, asOf: string, selection: string) => desk.query('seriesByRef', { series, asOf }, selection);

  return {
    ...desk,
    instrument,
    contract,
    notice,
    read,
    option: (code: string, strike: string, more: Fields = {}) =>
      list(code, 'OPTION', { right: 'CALL', strike, ...more }),
    future: (code: string, { kind = 'FUTURE', ...more }: Fields = {}) => list(code, kind, more),
    /** A1 buys from B1 before the action, unless told otherwise. */
    tradeOf: (series: Fields, quantity: number, more: Fields = {}) => ({
      input: [
        { reference: reference(), tradeDate: TRADED, series, buyer: 'A1', seller: 'B1', quantity, price: '1', ...more },
      ],
    }),
    trade(series: Fields, quantity: number, more: Fields = {}) {
      return desk.must('tradesPost', this.tradeOf(series, quantity, more));
    },
    price: (series: Ref, price: string, date = CUM) =>
      desk.must('settlementPricesRecord', { input: [{ series, date, price }] }),
    /** Announces and applies a notice. Returns the action's id. */
    act: (more: Fields) => desk.apply(notice(more)),
    /** Why a notice that can be announced cannot be applied. It is cancelled afterwards. */
    async cannotApply(more: Fields) {
      const id = await desk.announce(notice(more));
      const refusal = await desk.refusal('corporateActionApply', { id });
      await desk.must('corporateActionCancel', { id });
      return refusal;
    },
    correct: (id: string, more: Fields) =>
      desk.must('corporateActionCorrect', { id, reason: 'A later notice', input: notice(more) }),
    reverse: (id: string) => desk.must('corporateActionReverse', { id, reason: 'Withdrawn' }),
    explain: async (id: string, selection: string) =>
      (await desk.query('corporateAction', { id }, `outcome { ${selection} }`)).outcome,
    /** Such as "ABC 9.5 x105 v1". */
    async terms(series: Ref, asOf = EX) {
      const { code, strike, lotSize, version } = await read(series, asOf, 'code strike lotSize version');
      return [code, strike, `x${lotSize}`, version && `v${version}`].filter(Boolean).join(' ');
    },
    /** Shares for each unit of the lot, by ISIN. */
    async deliverable(series: Ref, asOf = EX) {
      const { deliverable } = await read(series, asOf, 'deliverable { isin quantity }');
      return Object.fromEntries(deliverable.map(({ isin, quantity }: Fields) => [isin, quantity]));
    },
    /** Sorted lines such as "ABO x5 closed". */
    async contracts(asOf = EX, isin?: string) {
      const nodes = await desk.all('contracts', { asOf, filter: { isin } }, 'code standardLotSize openForNewSeries');
      return nodes.map((c) => `${c.code} x${c.standardLotSize}${c.openForNewSeries ? '' : ' closed'}`).sort();
    },
    /** What one account holds, without its name. */
    held: async (asOf = EX, account = 'A1') =>
      (await desk.positions(asOf, { account })).map((line) => line.slice(account.length + 1)),
    /** The amounts of one account's cash entries. Those of one series are in order of booking. */
    amounts: async (account = 'A1', filter: Fields = {}) =>
      (await desk.all('cashEntries', { filter: { account, ...filter } }, 'amount')).map(({ amount }) => amount),
  };
}

/** A market in an empty ledger of the running test's own. */
export async function openMarket(venue = AMSTERDAM, share = SHARE) {
  return marketOf(await openDesk(), venue, share);
}
