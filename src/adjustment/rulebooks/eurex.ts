import { aroundEaster, fixedDays } from '../../domain/calendar.js';
import { type Rulebook, USUAL_RULES } from '../rules.js';

export const eurex: Rulebook = {
  venue: 'EUREX',
  name: 'Eurex',
  otherNames: ['Eurex Deutschland', 'Eurex Exchange', 'XEUR'],
  holidays: (year) => [
    ...aroundEaster(year, [-2, 1]),
    ...fixedDays(year, ['01-01', '05-01', '12-24', '12-25', '12-26', '12-31']),
  ],
  strikeDecimals: 2,
  exerciseThreshold: '0.01',
  newSeriesTakesLotOfExpiry: false,
  oddLotPracticeKnown: false,
  attested: { from: '2009-01-01', before: 'In 2006 it computed a lot as old lot x old strike / new strike.' },
  rules: {
    ...USUAL_RULES,
    ratioDecimals: 8,
    optionLotDecimals: 4,
    futureLotDecimals: 4,
    dividendFuturePriceDecimals: 3,
    multiplyPositions: false,
    raiseVersion: true,
    equalisation: false,
    equalisationRounding: 'PER_POSITION',
    adjustFuturesWithoutOpenInterest: false,
  },
  amendments: [{ from: '2025-11-14', rules: { optionLotDecimals: 0, equalisation: true } }],
};
