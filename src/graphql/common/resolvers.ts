import type { Resolvers } from '../../generated/graphql.js';
import { findProblems } from '../../ledger/integrity/integrity.js';
import { scalars } from './scalars.js';

export const commonResolvers: Resolvers = {
  ...scalars,
  Query: {
    integrity: async (_, __, context) => {
      const problems = await findProblems(await context.view());
      return { ok: problems.length === 0, problems };
    },
  },
  UserError: {
    field: ({ field }) => field?.map(String),
  },
};
