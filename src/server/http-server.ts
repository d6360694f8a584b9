import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyInstance } from 'fastify';
import type { Ledger } from '../ledger/ledger.js';
import { listenFailure, localUrl, type Address } from './address.js';
import { authenticate } from './authenticate.js';
import { addExportRoutes } from './export-routes.js';
import { answerFailures } from './failures.js';
import { addGraphqlRoute } from './graphql-route.js';
import { addImportRoutes } from './import-routes.js';
import type { ServerLimits } from './limits.js';
import type { LogLevel } from './logs.js';
import type { OidcSettings } from './oidc.js';
import { addPlaygroundRoutes } from './playground-routes.js';
import { addReconcileRoute } from './reconcile-route.js';
import { guardRoutes, type RouteRule } from './route-access.js';

/** A trade takes about 300 bytes of JSON, so this is twice what 50,000 need. */
const BODY_LIMIT_MIB = 32;

/** How long running requests get to finish once the server is told to stop. */
const GRACE_MILLISECONDS = 30_000;

export interface HttpServerOptions extends Address {
  ledger: Ledger;
  adminToken: string;
  oidc?: OidcSettings;
  limits?: Partial<ServerLimits>;
  /** Default: silent. */
  logLevel?: LogLevel;
  /** The playground's opening tabs. Default: the package's examples. */
  playgroundTabsFolder?: string;
}

export interface HttpServer {
  /** The origin, such as http://127.0.0.1:4000. */
  readonly url: string;
  /** Every route and who may use it. */
  readonly routes: readonly RouteRule[];
  /** Refuses new requests and waits for running ones. The ledger stays open. */
  stop(): Promise<void>;
}

/** Serves a ledger: the API, the playground and the health checks. */
export async function startHttpServer(options: HttpServerOptions): Promise<HttpServer> {
  const { host, port, ledger } = options;
  const app = Fastify({ bodyLimit: BODY_LIMIT_MIB * 2 ** 20, logger: { level: 'warn', stream: process.stderr } });
  const stop = prepareGracefulStop(app);
  answerFailures(app, BODY_LIMIT_MIB);
  const routes = guardRoutes(app, (authorization) => authenticate(ledger, options.adminToken, authorization));
  addHealthRoutes(app, ledger);
  await addGraphqlRoute(app, ledger);
  await addImportRoutes(app, ledger);
  addExportRoutes(app, ledger);
  await addReconcileRoute(app, ledger);
  await addPlaygroundRoutes(app, options.playgroundTabsFolder);
  await app.ready();
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    throw listenFailure({ host, port }, error);
  }
  return { url: localUrl({ host, port: (app.server.address() as AddressInfo).port }), routes, stop };
}

function addHealthRoutes(app: FastifyInstance, ledger: Ledger): void {
  const open = { config: { access: 'PUBLIC' } } as const;
  app.get('/healthz', open, () => ({ status: 'ok' }));
  app.get('/readyz', open, async (_request, reply) => {
    try {
      await ledger.ping();
      return { status: 'ok' };
    } catch {
      return reply.code(503).send({ status: 'database unreachable' });
    }
  });
}

function prepareGracefulStop(app: FastifyInstance): () => Promise<void> {
  let stopping = false;
  // A kept-alive connection would otherwise hold the server open after its last answer.
  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (stopping) reply.header('connection', 'close');
    done();
  });
  return async () => {
    stopping = true;
    const deadline = setTimeout(() => app.server.closeAllConnections(), GRACE_MILLISECONDS);
    await app.close().finally(() => clearTimeout(deadline));
  };
}
