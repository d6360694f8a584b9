import { addDays, type BusinessDate, dateOf, MONDAY, weekdayOnOrAfter } from '../../domain/business-date.js';
import { aroundEaster, observed, withOneOffDays } from '../../domain/calendar.js';
import { type Rulebook, USUAL_RULES } from '../rules.js';

function australianMarketHolidays(year: number): BusinessDate[] {
  const christmas = observed(dateOf(year, 12, 25));
  return [
    observed(dateOf(year, 1, 1)),
    observed(dateOf(year, 1, 26)), // Australia Day
    ...aroundEaster(year, [-2, 1]),
    dateOf(year, 4, 25), // Anzac Day, which is not made up for on a weekend
    weekdayOnOrAfter(dateOf(year, 6, 8), MONDAY), // The sovereign's birthday
    christmas,
    observed(addDays(christmas, 1)),
  ];
}

export const asx: Rulebook = {
  venue: 'ASX',
  name: 'ASX',
  otherNames: ['Australian Securities Exchange', 'XASX'],
  holidays: withOneOffDays(australianMarketHolidays, {
    closed: [
      '1999-12-31', // The millennium
      ...['2010-04-26', '2011-04-26'], // For Anzac Day on a Sunday, and on Easter Monday
      '2022-09-22', // Mourning for the Queen
    ],
  }),
  valuesEntitlementsOnExDate: true,
  strikeDecimals: 2,
  keptLot: { lot: '100', below: '102' },
  exerciseThreshold: '0.01',
  newSeriesTakesLotOfExpiry: false,
  oddLotPracticeKnown: true,
  rules: {
    ...USUAL_RULES,
    ratioDecimals: 6,
    ratioRounding: 'LOT',
    deliverOfferCash: true,
    cutLots: true,
    multiplyPositions: false,
    equalisation: true,
    equalisationRounding: 'PER_VALUE',
    adjustFuturesWithoutOpenInterest: true,
  },
  amendments: [],
};
