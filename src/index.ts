// The package's library: the calculator, which needs no database.
export type { ActionTerms, ActionType, Overrides } from './adjustment/action.js';
export {
  type AdjustedLot,
  type AdjustedValue,
  calculateAdjustment,
  type Calculation,
  type CalculationInput,
} from './adjustment/calculate.js';
export type { Override } from './adjustment/overrides.js';
export type { RatioDerivation } from './adjustment/ratio.js';
export { type Isin, parseIsin } from './domain/isin.js';
export { type Problem, Refusal, type RefusalCode } from './domain/refusal.js';
