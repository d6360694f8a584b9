import { addDays, type BusinessDate, dateOf, isWeekend, MONDAY, weekdayOnOrAfter } from '../../domain/business-date.js';
import { aroundEaster, observed, withOneOffDays } from '../../domain/calendar.js';
import { type Rulebook, USUAL_RULES } from '../rules.js';

const THURSDAY = MONDAY + 3;

/** Saturday's holiday is taken on Friday, and Sunday's on Monday. */
function nearestWeekday(date: BusinessDate): BusinessDate {
  return isWeekend(date) && isWeekend(addDays(date, 1)) ? addDays(date, -1) : observed(date);
}

function usMarketHolidays(year: number): BusinessDate[] {
  const monday = (month: number, from: number): BusinessDate => weekdayOnOrAfter(dateOf(year, month, from), MONDAY);
  return [
    // The markets stay open on 31 December, so a Saturday's New Year's Day is lost.
    ...[nearestWeekday(dateOf(year, 1, 1))].filter((day) => day >= dateOf(year, 1, 1)),
    ...(year >= 1998 ? [monday(1, 15)] : []), // Martin Luther King Day
    monday(2, 15), // Washington's Birthday
    ...aroundEaster(year, [-2]),
    monday(5, 25), // Memorial Day
    ...(year >= 2022 ? [nearestWeekday(dateOf(year, 6, 19))] : []), // Juneteenth
    nearestWeekday(dateOf(year, 7, 4)),
    monday(9, 1), // Labor Day
    weekdayOnOrAfter(dateOf(year, 11, 22), THURSDAY), // Thanksgiving
    nearestWeekday(dateOf(year, 12, 25)),
  ];
}

export const occ: Rulebook = {
  venue: 'OCC',
  name: 'OCC',
  // It clears for every US options exchange, so each of their codes means it.
  otherNames: [
    'Options Clearing Corporation',
    'The Options Clearing Corporation',
    'OPRA',
    'XCBO',
    'C2OX',
    'BATO',
    'EDGO',
    'XISX',
    'GMNI',
    'MCRY',
    'XPHO',
    'XPHL',
    'XNDQ',
    'XBXO',
    'AMXO',
    'ARCO',
    'XBOX',
    'XMIO',
    'MPRL',
    'EMLD',
    'SPHR',
    'MXOP',
  ],
  holidays: withOneOffDays(usMarketHolidays, {
    closed: [
      ...['1994-04-27', '2004-06-11', '2007-01-02', '2018-12-05', '2025-01-09'], // Days of mourning for presidents
      ...['2001-09-11', '2001-09-12', '2001-09-13', '2001-09-14'], // The attacks on New York
      ...['1985-09-27', '2012-10-29', '2012-10-30'], // Hurricanes
    ],
  }),
  strikeDecimals: 2,
  osiSymbols: true,
  exerciseThreshold: '0.01',
  leastDividend: { cash: { perShare: '0.125', perContract: '12.5' } },
  attested: { from: '2011-01-01', before: 'In 2006 it rounded strikes to eighths.' },
  newSeriesTakesLotOfExpiry: false,
  oddLotPracticeKnown: true,
  rules: {
    ...USUAL_RULES,
    ratioDecimals: 8,
    ratioRounding: 'NOTHING',
    dividendMethod: 'SUBTRACT',
    adjustDeliverable: true,
    wholeShares: true,
    cutLots: true,
    multiplyPositions: true,
    equalisation: false,
    adjustFuturesWithoutOpenInterest: true,
  },
  amendments: [],
};
