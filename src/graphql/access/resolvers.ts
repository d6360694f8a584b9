import type { Resolvers } from '../../generated/graphql.js';
import { createApiKey, getApiKey, listApiKeys, revokeApiKey } from '../../ledger/access/api-keys.js';
import { getTransaction } from '../../ledger/core/transactions.js';
import { seen } from '../../ledger/core/view.js';
import { member } from '../common/links.js';
import { mutate } from '../common/payloads.js';

export const accessResolvers: Resolvers = {
  Query: {
    viewer: async (_, __, context) => {
      const view = await context.view();
      return seen(view, view.caller);
    },
    apiKeys: async (_, args, context) => listApiKeys(await context.view(args), args, args),
  },
  Mutation: {
    apiKeyCreate: (_, { input }, context, info) =>
      mutate(
        context,
        info,
        (tx) => createApiKey(tx, input),
        async (view, { id, token }) => ({ token, apiKey: seen(view, await getApiKey(view, id)) }),
      ),
    apiKeyRevoke: (_, args, context, info) =>
      mutate(
        context,
        info,
        (tx) => revokeApiKey(tx, args.id),
        async (view, id) => ({ apiKey: seen(view, await getApiKey(view, id)) }),
      ),
  },
  Viewer: { member },
  ApiKey: {
    member,
    createdAt: async ({ view, transactionId }) => (await getTransaction(view, transactionId)).recordedAt,
    revokedAt: async ({ view, revokedIn }) =>
      revokedIn === null ? null : (await getTransaction(view, revokedIn)).recordedAt,
  },
};
