import { aroundEaster, fixedDays } from '../../domain/calendar.js';
import { type Rulebook, USUAL_RULES } from '../rules.js';

/** The weekdays on which it closed. Most follow the moon, and each December's circular gives the next year's. */
const ANNOUNCED: Record<number, string> = {
  2015: '01-26 02-17 03-06 04-02 04-03 04-14 05-01 09-17 09-25 10-02 10-22 11-11 11-12 11-25 12-25',
  2016: '01-26 03-07 03-24 03-25 04-14 04-15 04-19 07-06 08-15 09-05 09-13 10-11 10-12 10-31 11-14',
  2017: '01-26 02-24 03-13 04-04 04-14 05-01 06-26 08-15 08-25 10-02 10-19 10-20 12-25',
  2018: '01-26 02-13 03-02 03-29 03-30 05-01 08-15 08-22 09-13 09-20 10-02 10-18 11-07 11-08 11-23 12-25',
  2019: '03-04 03-21 04-17 04-19 04-29 05-01 06-05 08-12 08-15 09-02 09-10 10-02 10-08 10-21 10-28 11-12 12-25',
  2020: '02-21 03-10 04-02 04-06 04-10 04-14 05-01 05-25 10-02 11-16 11-30 12-25',
  2021: '01-26 03-11 03-29 04-02 04-14 04-21 05-13 07-21 08-19 09-10 10-15 11-04 11-05 11-19',
  2022: '01-26 03-01 03-18 04-14 04-15 05-03 08-09 08-15 08-31 10-05 10-24 10-26 11-08',
  2023: '01-26 03-07 03-30 04-04 04-07 04-14 05-01 06-29 08-15 09-19 10-02 10-24 11-14 11-27 12-25',
  2024: '01-22 01-26 03-08 03-25 03-29 04-11 04-17 05-01 05-20 06-17 07-17 08-15 10-02 11-01 11-15 11-20 12-25',
  2025: '02-26 03-14 03-31 04-10 04-14 04-18 05-01 08-15 08-27 10-02 10-21 10-22 11-05 12-25',
  2026: '01-15 01-26 03-03 03-26 03-31 04-03 04-14 05-01 05-28 06-26 09-14 10-02 10-20 11-10 11-24 12-25',
};
const EVERY_YEAR = ['01-26', '04-14', '05-01', '08-15', '10-02', '12-25'];

export const nse: Rulebook = {
  venue: 'NSE',
  name: 'National Stock Exchange of India',
  otherNames: ['National Stock Exchange', 'NSE India', 'NFO', 'XNSE'],
  holidays: (year) => {
    const announced = ANNOUNCED[year]?.split(' ');
    return announced ? fixedDays(year, announced) : [...aroundEaster(year, [-2]), ...fixedDays(year, EVERY_YEAR)];
  },
  holidayYears: Object.keys(ANNOUNCED).map(Number),
  strikeDecimals: 2,
  strikeStep: '0.05',
  exerciseThreshold: '0.01',
  leastDividend: { ofPrice: '0.02' },
  newSeriesTakesLotOfExpiry: true,
  adjustsStandardLot: true,
  oddLotPracticeKnown: true,
  rules: {
    ...USUAL_RULES,
    ratioDecimals: 6,
    ratioRounding: 'FACTOR',
    dividendMethod: 'SUBTRACT',
    subtractOrdinaryDividend: true,
    expireEarly: true,
    carryFutureValue: true,
    multiplyPositions: false,
    equalisation: false,
    adjustFuturesWithoutOpenInterest: true,
  },
  amendments: [],
};
