import { aroundEaster, fixedDays } from '../../domain/calendar.js';
import { type Rulebook, USUAL_RULES } from '../rules.js';

/** What Euronext's markets share. */
export const euronext: Omit<Rulebook, 'venue' | 'name' | 'otherNames'> = {
  holidays: (year) => [...aroundEaster(year, [-2, 1]), ...fixedDays(year, ['01-01', '05-01', '12-25', '12-26'])],
  strikeDecimals: 2,
  exerciseThreshold: '0.01',
  newSeriesTakesLotOfExpiry: true,
  oddLotPracticeKnown: false,
  rules: {
    ...USUAL_RULES,
    ratioDecimals: 8,
    multiplyPositions: true,
    equalisation: true,
    oddLot: 'DIVIDE',
    adjustFuturesWithoutOpenInterest: false,
  },
  amendments: [],
};
