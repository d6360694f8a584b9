import { type Desk, isinOf } from './desk.js';

export const LISTED = '2024-01-02';
export const TRADED = '2024-03-01';
/** A Monday, and the day after it. */
export const CUM = '2024-03-04';
export const EX = '2024-03-05';
export const EXPIRY = '2024-06-21';

export const AMSTERDAM = 'EURONEXT_AMSTERDAM';
export const OSLO = 'EURONEXT_OSLO';

export const split = (sharesBefore: string, sharesAfter: string, type = 'STOCK_SPLIT') => ({
  type,
  terms: { shareRatio: { sharesBefore, sharesAfter } },
});

/** R = 9.5 / 10 = 0.95. A lot of 100 becomes 105.26, so 105, and equalisation is 105 x 0.95 - 100 = -0.25 of the price. */
export const DIVIDEND = { type: 'SPECIAL_DIVIDEND', cumPrice: '10', terms: { specialDividend: { amount: '0.5' } } };

let companies = 0;

/** An illustrative company with an option class of lot 100 under `code`, and a call at each strike. */
export async function listCompany(desk: Desk, code: string, { venue = AMSTERDAM, strikes = ['10'] } = {}) {
  const number = 1000 + 2 * companies++;
  const [isin, newIsin] = [isinOf(number), isinOf(number + 1)];
  let trades = 0;

  const contract = (fields = {}) => ({
    venue,
    isin,
    code,
    kind: 'OPTION',
    currency: 'EUR',
    standardLotSize: '100',
    ...fields,
  });
  const call = (strike = '10', fields = {}) => ({ venue, code, expiry: EXPIRY, right: 'CALL', strike, ...fields });
  const list = async (...series: object[]) => {
    const input = series.map((one) => ({ listedOn: LISTED, ...one }));
    return (await desk.must('seriesCreate', { input }, 'series { permanentId lotSize version }')).series;
  };
  /** A1 buys ten of the call at 10 from B1, unless the fields say otherwise. */
  const trade = (fields = {}) => ({
    reference: `${code}-${++trades}`,
    tradeDate: TRADED,
    series: call(),
    buyer: 'A1',
    seller: 'B1',
    quantity: 10,
    ...fields,
  });

  await desk.must('instrumentCreate', { input: { isin, name: `Illustrative ${code}` } });
  await desk.must('contractCreate', { input: contract() });
  const listed = await list(...strikes.map((strike) => call(strike)));

  return {
    venue,
    isin,
    newIsin,
    ids: listed.map(({ permanentId }) => permanentId) as string[],
    contract,
    call,
    list,
    trade,
    /** Lists a future with one expiry, and returns its reference. */
    async listFuture(futureCode: string, fields = {}) {
      await desk.must('contractCreate', { input: contract({ code: futureCode, kind: 'FUTURE', ...fields }) });
      const future = { venue, code: futureCode, expiry: EXPIRY };
      await list(future);
      return future;
    },
    post: (...fields: object[]) => desk.must('tradesPost', { input: fields.map(trade) }),
    price: (series: object, price: string, date = CUM) =>
      desk.must('settlementPricesRecord', { input: [{ series, date, price }] }),
    notice: (fields: object) => ({ noticeRef: `N-${code}`, venue, isin, effectiveDate: EX, ...fields }),
    positions: (asOf = EX, filter = {}) => desk.positions(asOf, { isin, ...filter }),
    cash: (filter = {}) => desk.cash({ isin, ...filter }),
  };
}

/** A company whose notice takes every step: a new ISIN, a divided option, a future with a successor, cash, an order. */
export async function listBusyCompany(desk: Desk, stem: string) {
  const company = await listCompany(desk, `${stem}C`);
  const future = await company.listFuture(`${stem}6`);
  await company.post({}, { series: future, quantity: 3, price: '10' });
  await company.price(company.call(), '2');
  await company.price(future, '10.2');
  const order = { reference: `${stem}-order`, date: CUM, series: company.call(), account: 'A1', side: 'BUY' };
  await desk.must('ordersRecord', { input: [{ ...order, quantity: 1 }] });
  const contracts = [
    { code: `${stem}C`, adjustedCode: `${stem}O` },
    { code: `${stem}6`, successorCode: `${stem}7` },
  ];
  return { ...company, future, details: company.notice({ ...DIVIDEND, newIsin: company.newIsin, contracts }) };
}
