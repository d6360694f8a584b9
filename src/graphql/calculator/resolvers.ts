import { calculateAdjustment, type Calculation, type CalculationInput } from '../../adjustment/calculate.js';
import { unlessPriceMissing } from '../../adjustment/ratio.js';
import type { DecimalText } from '../../domain/decimal.js';
import { Refusal, refuse } from '../../domain/refusal.js';
import type { Resolvers } from '../../generated/graphql.js';
import { orUserErrors } from '../common/payloads.js';

const MAX_FIGURES = 20_000;

function checkRequest(input: CalculationInput, cumPrices: readonly DecimalText[]): void {
  const figures = Object.values(input).filter(Array.isArray).flat().length;
  if ((figures + 1) * (cumPrices.length + 1) > MAX_FIGURES) {
    refuse('INVALID', `The calculator takes at most ${MAX_FIGURES} figures, counted once for each price.`, ['input']);
  }
  if (cumPrices.length > 0 && !input.terms) {
    refuse('INVALID', 'Other closing prices need terms to compute a ratio from.', ['input', 'terms']);
  }
}

/** A refusal says which of the prices it is about. */
function scenario(input: CalculationInput, cumPrice: DecimalText, index: number): Calculation {
  try {
    return calculateAdjustment({ ...input, cumPrice, ratio: undefined });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      error.problems.map(({ code, message, field }) => ({
        code,
        message: `At a close of ${cumPrice}: ${message}`,
        field: field?.at(-1) === 'cumPrice' ? ['cumPrices', index] : field,
      })),
    );
  }
}

export const calculatorResolvers: Resolvers = {
  Query: {
    adjustmentCalculate: async (_, { input, cumPrices = [] }) => {
      const result = await orUserErrors(() => {
        checkRequest(input, cumPrices);
        const calculate = (): Calculation => calculateAdjustment(input);
        return {
          calculation: cumPrices.length > 0 ? unlessPriceMissing(calculate) : calculate(),
          scenarios: cumPrices.map((cumPrice, index) => scenario(input, cumPrice, index)),
        };
      });
      return { scenarios: [], ...result };
    },
  },
};
