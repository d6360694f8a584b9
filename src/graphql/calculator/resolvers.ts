import { calculateAdjustment } from '../../adjustment/calculate.js';
import { unlessPriceMissing } from '../../adjustment/ratio.js';
import { refuse } from '../../domain/refusal.js';
import type { Resolvers } from '../../generated/graphql.js';
import { orUserErrors } from '../common/payloads.js';

const MAX_FIGURES = 20_000;

export const calculatorResolvers: Resolvers = {
  Query: {
    adjustmentCalculate: async (_, { input, cumPrices = [] }) => {
      const result = await orUserErrors(() => {
        const figures = Object.values(input).filter(Array.isArray).flat().length;
        if ((figures + 1) * (cumPrices.length + 1) > MAX_FIGURES) {
          refuse('INVALID', `The calculator takes at most ${MAX_FIGURES} figures, counted once for each price.`, [
            'input',
          ]);
        }
        if (cumPrices.length > 0 && !input.terms) {
          refuse('INVALID', 'Other closing prices need terms to compute a ratio from.', ['input', 'terms']);
        }
        return {
          calculation:
            cumPrices.length > 0 ? unlessPriceMissing(() => calculateAdjustment(input)) : calculateAdjustment(input),
          scenarios: cumPrices.map((cumPrice) => calculateAdjustment({ ...input, cumPrice, ratio: undefined })),
        };
      });
      return { scenarios: [], ...result };
    },
  },
};
