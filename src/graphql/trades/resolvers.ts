import type { Resolvers } from '../../generated/graphql.js';
import { cancelMovements } from '../../ledger/commands/cancel-movements.js';
import { cancelTrade, correctTrade } from '../../ledger/commands/correct-trades.js';
import { netPositions } from '../../ledger/commands/net-positions.js';
import { postOpeningPositions } from '../../ledger/commands/post-opening-positions.js';
import { postTrades } from '../../ledger/commands/post-trades.js';
import { submitTrades } from '../../ledger/commands/trade-queue.js';
import { transferPositions } from '../../ledger/commands/transfer-positions.js';
import { change } from '../../ledger/restatements/change.js';
import { listMovements } from '../../ledger/trades/movements.js';
import { listTrades } from '../../ledger/trades/trades.js';
import { party, series, transaction } from '../common/links.js';
import { counted, counting } from '../common/payloads.js';

export const tradeResolvers: Resolvers = {
  Query: {
    trades: async (_, args, context) => listTrades(await context.view(args), args.filter ?? {}, args),
    positionMovements: async (_, args, context) => listMovements(await context.view(args), args.filter ?? {}, args),
  },
  Mutation: {
    tradesPost: (_, args, context, info) =>
      counted(context, (ledger, caller) =>
        args.restate || args.preview || args.planHash !== undefined
          ? change(ledger, caller, info.fieldName, args, (tx) => postTrades(tx, args.input))
          : submitTrades(ledger, caller, args.input),
      ),
    tradeCancel: counting((tx, { reference, reason }) => cancelTrade(tx, reference, reason)),
    tradeCorrect: counting((tx, { input, reason }) => correctTrade(tx, input, reason)),
    openingPositionsPost: counting((tx, { input }) => postOpeningPositions(tx, input)),
    positionsTransfer: counting((tx, { input }) => transferPositions(tx, input)),
    positionsNet: counting((tx, { input }) => netPositions(tx, input)),
    movementCancel: counting((tx, { reference, alongWith, reason }) =>
      cancelMovements(tx, reference, alongWith ?? [], reason),
    ),
  },
  PositionMovement: {
    transaction,
    from: ({ view, fromId }) => party(view, fromId),
    to: ({ view, toId }) => (toId === null ? null : party(view, toId)),
    series: ({ view, seriesId, date }) => (seriesId === null ? null : series({ view, seriesId, date })),
  },
  Trade: {
    series,
    transaction,
    tradeDate: ({ date }) => date,
    buyer: ({ view, buyerId }) => party(view, buyerId),
    seller: ({ view, sellerId }) => party(view, sellerId),
    buyerEffect: async ({ view, buyerId, buyerEffect }) => (await party(view, buyerId)) && buyerEffect,
    sellerEffect: async ({ view, sellerId, sellerEffect }) => (await party(view, sellerId)) && sellerEffect,
  },
};
