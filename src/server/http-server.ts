import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyInstance, LogController } from 'fastify';
import type { Caller } from '../ledger/core/caller.js';
import type { Ledger } from '../ledger/ledger.js';
import { listenFailure, localUrl, type Address } from './address.js';
import { limitAnonymousBodies } from './anonymous-bodies.js';
import { authenticate } from './authenticate.js';
import { addConsoleRoutes } from './console-routes.js';
import { addExportRoutes } from './export-routes.js';
import { answerFailures } from './failures.js';
import { addGraphqlRoute } from './graphql-route.js';
import { addHealthRoutes } from './health-routes.js';
import { addImportRoutes } from './import-routes.js';
import { SERVER_LIMITS, type ServerLimits } from './limits.js';
import { loggerOptions, type LogLevel, type LogStream } from './logs.js';
import { addMetricsRoute, createMetrics } from './metrics.js';
import { observeRequests, requestIdOf } from './observe.js';
import { acceptAccessTokens, type OidcSettings } from './oidc.js';
import { addPlaygroundRoutes } from './playground-routes.js';
import { limitRate } from './rate-limit.js';
import { addNoticeRoute } from './notice-route.js';
import { addReconcileRoute } from './reconcile-route.js';
import { guardRoutes, type RouteRule } from './route-access.js';
import { addSubscriptionRoute } from './subscription-route.js';
import type { SocketSettings } from './subscription-socket.js';

/** How long running requests get to finish once the server is told to stop. */
const GRACE_MILLISECONDS = 30_000;
const SWEEP_MILLISECONDS = 100;

export interface HttpServerOptions extends Address {
  ledger: Ledger;
  adminToken: string;
  oidc?: OidcSettings;
  limits?: Partial<ServerLimits>;
  subscriptions?: Partial<SocketSettings>;
  /** How often a query runs before it is compiled. */
  compileAfter?: number;
  /** Default: silent. */
  logLevel?: LogLevel;
  /** Default: standard output. */
  logStream?: LogStream;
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

/** Serves a ledger: the API, the console, the playground and the health checks. */
export async function startHttpServer(options: HttpServerOptions): Promise<HttpServer> {
  const { host, port, ledger } = options;
  const limits = { ...SERVER_LIMITS, maxPageSize: ledger.maxPageSize, ...options.limits };
  const accessTokens = options.oidc && acceptAccessTokens(ledger, options.oidc);
  const identify = (authorization?: string): Promise<Caller | null> =>
    authenticate(ledger, options.adminToken, authorization, accessTokens);
  const app = Fastify({
    bodyLimit: limits.maxBodyBytes,
    genReqId: requestIdOf,
    logger: loggerOptions(options.logLevel ?? 'silent', options.logStream),
    logController: new LogController({ disableRequestLogging: true, requestIdLogLabel: 'requestId' }),
  });
  const metrics = createMetrics(ledger, app.log);
  observeRequests(app, metrics);
  const stop = prepareGracefulStop(app);
  answerFailures(app, limits.maxBodyBytes);
  const countRequest = limitRate(limits.rateLimit);
  const routes = guardRoutes(app, identify, countRequest);
  limitAnonymousBodies(app, limits.maxBodyBytes);
  addMetricsRoute(app, metrics);
  addHealthRoutes(app, ledger);
  await addGraphqlRoute(app, ledger, limits, options.compileAfter);
  await addSubscriptionRoute(app, { ledger, limits, identify, countRequest, settings: options.subscriptions });
  await addImportRoutes(app, ledger, limits);
  addExportRoutes(app, ledger);
  await addReconcileRoute(app, ledger, limits);
  await addNoticeRoute(app, limits);
  await addPlaygroundRoutes(app, options.playgroundTabsFolder);
  await addConsoleRoutes(app, options.oidc);
  await app.ready();
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    throw listenFailure({ host, port }, error);
  }
  return { url: localUrl({ host, port: (app.server.address() as AddressInfo).port }), routes, stop };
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
    // An answer that was already under way could not be given that header.
    const sweep = setInterval(() => app.server.closeIdleConnections(), SWEEP_MILLISECONDS);
    await app.close().finally(() => [deadline, sweep].forEach(clearTimeout));
  };
}
