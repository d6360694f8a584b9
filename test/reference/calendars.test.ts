import { expect, test } from 'vitest';
import { AMSTERDAM, DIVIDEND, listCompany, OSLO } from '../support/company.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();
const ICE = 'ICE_FUTURES_EUROPE';

function weekdaysOf(year: number) {
  return Array.from({ length: 366 }, (_, i) => new Date(Date.UTC(year, 0, 1 + i)))
    .filter((day) => day.getUTCFullYear() === year && ![0, 6].includes(day.getUTCDay()))
    .map((day) => day.toISOString().slice(0, 10));
}

test.each([
  [AMSTERDAM, 2024, '01-01 03-29 04-01 05-01 12-25 12-26'],
  [AMSTERDAM, 2022, '04-15 04-18 12-26'],
  [OSLO, 2024, '01-01 03-28 03-29 04-01 05-01 05-09 05-17 05-20 12-24 12-25 12-26 12-31'],
  [OSLO, 2022, '04-14 04-15 04-18 05-17 05-26 06-06 12-26'],
  ['EUREX', 2025, '01-01 04-18 04-21 05-01 12-24 12-25 12-26 12-31'],
  // English bank holidays, with Christmas on a Wednesday, a Friday, a Saturday and a Sunday.
  [ICE, 2024, '01-01 03-29 04-01 05-06 05-27 08-26 12-25 12-26'],
  [ICE, 2026, '01-01 04-03 04-06 05-04 05-25 08-31 12-25 12-28'],
  [ICE, 2021, '01-01 04-02 04-05 05-03 05-31 08-30 12-27 12-28'],
  [ICE, 2016, '01-01 03-25 03-28 05-02 05-30 08-29 12-26 12-27'],
  [ICE, 2017, '01-02 04-14 04-17 05-01 05-29 08-28 12-25 12-26'],
])('in %s in %i every weekday is open but %s', async (venue, year, closed) => {
  expect(await desk.query('businessDays', { venue, from: `${year}-01-01`, to: `${year}-12-31` })).toEqual(
    weekdaysOf(year).filter((day) => !closed.includes(day.slice(5))),
  );
});

test('a day is closed and opened again by hand, at one venue alone', async () => {
  const days = (venue) => desk.query('businessDays', { venue, from: '2022-09-19', to: '2022-09-20' });
  const set = (open) => desk.count('businessDaysSet', { venue: ICE, input: [{ date: '2022-09-19', open }] });
  expect([await set(false), await desk.withoutWriting(() => set(false))]).toEqual([1, 0]);
  expect([await days(ICE), await days('EUREX')]).toEqual([['2022-09-20'], ['2022-09-19', '2022-09-20']]);
  await set(true);
  expect(await days(ICE)).toEqual(['2022-09-19', '2022-09-20']);
});

test('a day given as both open and closed is refused', async () => {
  const input = [true, false].map((open) => ({ date: '2023-05-08', open }));
  expect(await desk.refusals('businessDaysSet', { venue: ICE, input })).toEqual([
    userError('CONFLICT', 'input.1.open', '2023-05-08 is given as both open and closed.'),
  ]);
});

test('a period that runs backwards is refused', async () => {
  const { errors } = await desk.server.request('{ businessDays(venue: EUREX, from: "2024-01-02", to: "2024-01-01") }');
  expect(errors).toMatchObject([
    {
      message: 'The period 2024-01-02 to 2024-01-01 must run forwards, for at most 3660 days.',
      extensions: { code: 'INVALID' },
    },
  ]);
});

test.each([
  ['a weekend', 'CA', AMSTERDAM, { effectiveDate: '2024-03-04' }, '2024-03-01'],
  ['Easter in Amsterdam', 'CB', AMSTERDAM, { effectiveDate: '2024-04-02' }, '2024-03-28'],
  ['Easter in Oslo', 'CC', OSLO, { effectiveDate: '2024-04-02' }, '2024-03-27'],
  ['what the notice says', 'CD', AMSTERDAM, { effectiveDate: '2024-04-02', lastCumDate: '2024-03-26' }, '2024-03-26'],
])("the last cum day allows for %s, and that day's price is used", async (_, code, venue, dates, lastCumDate) => {
  const company = await listCompany(desk, code, { venue });
  await company.price(company.call(), '9', '2024-02-29');
  await company.price(company.call(), '2', lastCumDate);
  const id = await desk.announce(company.notice({ ...DIVIDEND, ...dates }));
  const selection = 'outcome { lastCumDate series { nodes { settlementPrice } } }';
  expect(await desk.query('corporateAction', { id }, selection)).toEqual({
    outcome: { lastCumDate, series: { nodes: [{ settlementPrice: '2' }] } },
  });
});

test('a day closed by hand moves the last cum day', async () => {
  const venue = 'EURONEXT_PARIS';
  const id = await desk.announce((await listCompany(desk, 'CE', { venue })).notice(DIVIDEND));
  await desk.must('businessDaysSet', { venue, input: [{ date: '2024-03-04', open: false }] });
  expect(await desk.query('corporateAction', { id }, 'outcome { lastCumDate }')).toEqual({
    outcome: { lastCumDate: '2024-03-01' },
  });
});
