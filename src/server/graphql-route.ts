import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance } from 'fastify';
import { createContext, type Context } from '../graphql/context.js';
import { formatError } from '../graphql/errors.js';
import { schema } from '../graphql/schema.js';
import type { Ledger } from '../ledger/ledger.js';
import { PLAYGROUND_PATH } from './playground-routes.js';

/** Serves the API at /graphql. Only identity is settled here: each root field checks the role that it needs. */
export async function addGraphqlRoute(app: FastifyInstance, ledger: Ledger): Promise<void> {
  const report = (unexpected: unknown): void => app.log.error({ err: unexpected }, 'A request failed unexpectedly');
  const apollo = new ApolloServer<Context>({
    schema,
    logger: app.log,
    formatError: (formatted, error) => formatError(formatted, error, report),
    // Apollo's defaults for these three follow NODE_ENV.
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      // It wraps every resolver to gather hints that no field gives.
      ApolloServerPluginCacheControlDisabled(),
      // These would reach Apollo's hosts.
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();
  app.addHook('onClose', () => apollo.stop());

  app.route({
    method: ['GET', 'POST'],
    url: '/graphql',
    config: { access: 'PER_FIELD' },
    onRequest: async (request, reply) => {
      const openedInBrowser = request.method === 'GET' && request.headers.accept?.startsWith('text/html');
      if (openedInBrowser) return reply.redirect(PLAYGROUND_PATH);
    },
    handler: fastifyApolloHandler(apollo, {
      context: ({ caller }) => Promise.resolve(createContext(ledger, caller)),
    }),
  });
}
