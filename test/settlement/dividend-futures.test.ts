import { afterAll, expect, test } from 'vitest';
import { blocked, dividendOf, reason } from '../corrections/support.js';
import { now } from '../history/support.js';
import { CUM, DIVIDEND, EX, LISTED, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
afterAll(() => desk.expectIntact());
const DECEMBER = '2024-12-20';

/** A dividend future on 1,000 shares, of which A1 buys two on the day that it is listed. */
async function listDividendFuture(code: string, listedOn = LISTED) {
  const co = await listCompany(desk, code);
  await desk.must('contractCreate', {
    input: co.contract({ code: `${code}8`, kind: 'DIVIDEND_FUTURE', standardLotSize: '1000' }),
  });
  const series = { venue: co.venue, code: `${code}8`, expiry: DECEMBER };
  await co.list({ ...series, listedOn });
  await co.post({ series, tradeDate: listedOn, quantity: 2 });
  await co.price(series, '0.5', '2024-12-19');
  const dividends = (amounts: Record<string, string>, currency = 'EUR') => ({
    input: Object.entries(amounts).map(([exDate, amount]) => ({ isin: co.isin, exDate, amount, currency })),
  });
  return {
    ...co,
    dividends,
    record: (amounts: Record<string, string>) => desk.must('dividendsRecord', dividends(amounts)),
    sum: (asOf: string, knownAt?: string) => desk.query('dividendFutureSettlementPrice', { series, asOf, knownAt }),
    expiry: { venue: co.venue, isin: co.isin, date: DECEMBER },
  };
}

test("it settles on the year's dividends, those up to an action multiplied by its ratio", async () => {
  const co = await listDividendFuture('DA');
  // The year runs from after 15 December 2023, the third Friday, up to its own expiry.
  await co.record({ '2023-12-15': '9', '2023-12-18': '0.2', [EX]: '0.111', [DECEMBER]: '0.3', '2024-12-23': '9' });
  const then = await now();
  await desk.apply(co.notice(DIVIDEND));

  // 0.311 x 0.95 = 0.29545, which rounds up.
  expect([await co.sum(CUM), await co.sum(EX), await co.sum('2025-06-02')]).toEqual(['0.2', '0.2955', '0.5955']);
  expect(await co.sum(DECEMBER, then)).toBe('0.611');
  await desk.must('expiryBook', co.expiry);
  // 2 x 1,053 x (0.5955 - 0.5) = 201.123.
  expect(await co.cash()).toEqual(['A1 FINAL_SETTLEMENT 201.12 EUR', 'B1 FINAL_SETTLEMENT -201.12 EUR']);
});

test('ratios compound, and follow a correction and a reversal', async () => {
  const co = await listDividendFuture('DC');
  await co.record({ '2024-02-01': '1', '2024-03-20': '0.4' });
  await desk.apply(co.notice(split('1', '2')));
  const second = { noticeRef: 'DC-2', effectiveDate: '2024-04-03' };
  const id = await desk.apply(co.notice({ ...DIVIDEND, ...second }));
  expect(await co.sum(DECEMBER)).toBe('0.855');
  await desk.must('corporateActionCorrect', { id, input: co.notice({ ...dividendOf('1'), ...second }), reason });
  expect(await co.sum(DECEMBER)).toBe('0.81');
  await desk.must('corporateActionReverse', { id, reason });
  expect(await co.sum(DECEMBER)).toBe('0.9');
});

test('a year with no dividend on record does not settle at zero until a zero is recorded', async () => {
  const co = await listDividendFuture('DZ');
  expect(await desk.refusals('expiryBook', co.expiry)).toMatchObject([{ code: 'MISSING_PRICE' }]);
  await co.record({ [EX]: '0' });
  await desk.must('expiryBook', co.expiry);
  expect(await co.cash({ member: 'A' })).toEqual(['A1 FINAL_SETTLEMENT -1000.00 EUR']);
});

test('a dividend is replaced only on request, and never converted', async () => {
  const co = await listDividendFuture('DR');
  await co.record({ [EX]: '0.3' });
  expect((await desk.refusal('dividendsRecord', co.dividends({ [EX]: '0.4' }))).code).toBe('CONFLICT');
  await desk.must('dividendsRecord', { ...co.dividends({ [EX]: '0.4' }), replace: true });
  expect(await co.sum(DECEMBER)).toBe('0.4');
  // Two amounts for one day are refused, also where the first is the one on record.
  const two = ['0.4', '0.1'].flatMap((amount) => co.dividends({ [EX]: amount }).input);
  expect((await desk.refusal('dividendsRecord', { input: two, replace: true })).code).toBe('CONFLICT');
  expect(await co.sum(DECEMBER)).toBe('0.4');
  await desk.must('dividendsRecord', co.dividends({ '2024-09-02': '0.1' }, 'USD'));
  await expect(co.sum(DECEMBER)).rejects.toThrow('Record it in EUR');
});

test("once it has settled, the year's dividends and ratios are fixed, even those from before its listing", async () => {
  const co = await listDividendFuture('DS', '2024-04-02');
  await co.record({ '2024-02-01': '1' });
  const id = await desk.apply(co.notice(DIVIDEND));
  // The option is left alone, so that only the future can be in the way.
  const input = co.notice({ ...DIVIDEND, contracts: [{ code: 'DS', leaveAlone: true }] });
  await desk.must('corporateActionCorrect', { id, input, reason });
  await desk.must('expiryBook', co.expiry);
  // 2 x 1,000 x (0.95 - 0.5).
  expect(await co.cash({ member: 'A' })).toEqual(['A1 FINAL_SETTLEMENT 900.00 EUR']);

  const expired = `the expiry of ${DECEMBER}`;
  expect(await blocked(desk, 'corporateActionReverse', { id, reason })).toContain(expired);
  expect(
    await blocked(desk, 'corporateActionCorrect', { id, input: { ...input, ...dividendOf('1') }, reason }),
  ).toContain(expired);
  expect(await blocked(desk, 'dividendsRecord', co.dividends({ '2024-09-02': '0.1' }))).toContain(expired);
  expect(await desk.count('dividendsRecord', co.dividends({ '2023-06-01': '1', '2025-02-03': '1' }))).toBe(2);
});

test("the expiry of a future that nobody holds leaves the year's dividends open for those that are held", async () => {
  const co = await listDividendFuture('DU');
  const unheld = { venue: 'EUREX', code: 'DUX', expiry: DECEMBER };
  await desk.must('contractCreate', { input: co.contract({ venue: 'EUREX', code: 'DUX', kind: 'DIVIDEND_FUTURE' }) });
  await co.list(unheld);
  expect(await desk.count('expiryBook', { ...co.expiry, venue: 'EUREX' })).toBe(1);

  await co.record({ [EX]: '0.6' });
  await desk.must('expiryBook', co.expiry);
  // 2 x 1,000 x (0.6 - 0.5).
  expect(await co.cash()).toEqual(['A1 FINAL_SETTLEMENT 200.00 EUR', 'B1 FINAL_SETTLEMENT -200.00 EUR']);
});
