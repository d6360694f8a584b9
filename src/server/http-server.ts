import type { AddressInfo } from 'node:net';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import type { Ledger } from '../ledger/ledger.js';
import { listenFailure, localUrl, type Address } from './address.js';
import { addGraphqlRoute } from './graphql-route.js';
import { addPlaygroundRoutes } from './playground-routes.js';

/** A trade takes about 300 bytes of JSON, so this is twice what 50,000 need. */
const BODY_LIMIT_MIB = 32;

/** How long running requests get to finish once the server is told to stop. */
const GRACE_MILLISECONDS = 30_000;

export interface HttpServerOptions extends Address {
  ledger: Ledger;
  adminToken: string;
  /** The playground's opening tabs. Default: the package's examples. */
  playgroundTabsFolder?: string;
}

export interface HttpServer {
  /** The origin, such as http://127.0.0.1:4000. */
  readonly url: string;
  /** Refuses new requests and waits for running ones. The ledger stays open. */
  stop(): Promise<void>;
}

/** Serves a ledger: the API, the playground and the health checks. */
export async function startHttpServer(options: HttpServerOptions): Promise<HttpServer> {
  const { host, port, ledger } = options;
  const app = Fastify({ bodyLimit: BODY_LIMIT_MIB * 2 ** 20, logger: { level: 'warn', stream: process.stderr } });
  const stop = prepareGracefulStop(app);
  answerFailuresAsGraphql(app);
  addHealthRoutes(app, ledger);
  await addGraphqlRoute(app, ledger, options.adminToken);
  await addPlaygroundRoutes(app, options.playgroundTabsFolder);
  await app.ready();
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    throw listenFailure({ host, port }, error);
  }
  return { url: localUrl({ host, port: (app.server.address() as AddressInfo).port }), stop };
}

function addHealthRoutes(app: FastifyInstance, ledger: Ledger): void {
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', async (_request, reply) => {
    try {
      await ledger.ping();
      return { status: 'ok' };
    } catch {
      return reply.code(503).send({ status: 'database unreachable' });
    }
  });
}

/** A body that is too large or is not JSON never reaches Apollo, but its sender still expects `errors`. */
function answerFailuresAsGraphql(app: FastifyInstance): void {
  app.setErrorHandler<FastifyError>((error, request, reply) => {
    const status = error.statusCode ?? 500;
    const answer = (code: string, message: string): unknown =>
      reply.code(status).send({ errors: [{ message, extensions: { code } }] });
    if (status === 413) return answer('BAD_REQUEST', `The request is larger than the limit of ${BODY_LIMIT_MIB} MiB.`);
    if (status < 500) return answer('BAD_REQUEST', error.message);
    request.log.error({ err: error }, 'A request failed unexpectedly');
    return answer('INTERNAL_SERVER_ERROR', 'The server failed to answer. Its log has the cause.');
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
