import { EventEmitter } from 'node:events';
import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import fastifyWebsocket from '@fastify/websocket';
import type { FastifyInstance } from 'fastify';
import { handleProtocols } from 'graphql-ws';
import { serveSocket, type SocketOptions } from './subscription-socket.js';

const PATH = '/graphql';
/** Room for a message's variables, beyond its document. */
const VARIABLES_BYTES = 2 ** 16;

/** Serves graphql-ws on the API's own address. */
export async function addSubscriptionRoute(app: FastifyInstance, options: SocketOptions): Promise<void> {
  const upgrades = new EventEmitter();
  app.server.on('upgrade', (request: IncomingMessage, socket: Duplex, head: Buffer) => {
    if (!wantsSocket(request)) declineUpgrade(app.server, request, socket, head);
    else if (!upgrades.emit('upgrade', request, socket, head)) socket.destroy();
  });
  // A route of its own beside GET /graphql, so that the upgrade passes the hooks that every request does.
  const handlers = new Map();
  app.addConstraintStrategy({
    name: 'socket',
    storage: () => ({ get: (key) => handlers.get(key) as never, set: (key, value) => void handlers.set(key, value) }),
    deriveConstraint: (request) => (wantsSocket(request) ? 'yes' : undefined),
    validate: () => {},
  });

  const open = new Set<() => Promise<void>>();
  await app.register(async (scope) => {
    const maxPayload = options.limits.maxDocumentBytes + VARIABLES_BYTES;
    await scope.register(fastifyWebsocket, {
      options: { server: upgrades as Server, maxPayload, handleProtocols },
      // ws has already closed the socket, with a code that says what the client did.
      errorHandler: () => {},
      preClose: async () => void (await Promise.all([...open].map((leave) => leave()))),
    });
    const route = { constraints: { socket: 'yes' }, exposeHeadRoute: false, config: { access: 'PER_FIELD' } } as const;
    scope.get(PATH, { ...route, websocket: true }, (socket, request) => {
      const leave = serveSocket(socket, request, options);
      open.add(leave);
      socket.once('close', () => open.delete(leave));
    });
  });
}

function wantsSocket({ method, url = '', headers }: IncomingMessage): boolean {
  return method === 'GET' && url.split('?')[0] === PATH && headers.upgrade?.toLowerCase() === 'websocket';
}

/** Node stops parsing any request that offers an upgrade, as Java's client does for HTTP/2. Start it again without. */
function declineUpgrade(server: Server, request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, i) =>
    i % 2 === 0 && name.toLowerCase() !== 'upgrade' ? [`${name}: ${rawHeaders[i + 1]}`] : [],
  );
  const lines = [`${method} ${url} HTTP/${httpVersion}`, ...headers, '', ''];
  socket.unshift(Buffer.concat([Buffer.from(lines.join('\r\n'), 'latin1'), head]));
  server.emit('connection', socket);
}
