import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Metrics } from './metrics.js';

/** What a request did, for its log line and the metrics. */
export interface Outcome {
  /** A GraphQL request's first root field. Only a name that the schema has, since it becomes a label. */
  operation?: string;
  operationName?: string;
  /** The code of the error answered. GraphQL sends most with the status 200. */
  code?: string;
  /** Set when the fault is not the caller's. */
  err?: unknown;
}

declare module 'fastify' {
  interface FastifyRequest {
    outcome: Outcome | null;
  }
}

/** The status that proxies log for an answer that was not sent to its end. */
const CUT_SHORT = 499;

/** The caller's or a proxy's id if it is safe to log and echo, else a new one. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=/+-]{1,128}$/.test(given) ? given : randomUUID();
}

/** Of several errors, the first fault of the server's is kept. */
export function noteOutcome(request: FastifyRequest, outcome: Outcome): void {
  if (request.outcome?.err === undefined) request.outcome = { ...request.outcome, ...outcome };
}

/** Gives each request its id, one log line and a place in the metrics. Add it before any hook that can refuse. */
export function observeRequests(app: FastifyInstance, metrics: Metrics): void {
  app.decorateRequest('outcome', null);
  app.addHook('onRequest', (request, reply, done) => {
    const started = performance.now();
    reply.header('x-request-id', request.id);
    // Unlike onResponse, this also comes when the connection is cut.
    reply.raw.once('close', () => {
      const milliseconds = performance.now() - started;
      // The route's pattern, never the URL, in which a caller may have put anything.
      const { url: route = 'unknown', config } = request.routeOptions;
      const status = reply.raw.writableEnded ? reply.statusCode : CUT_SHORT;
      const { method, caller, outcome } = request;
      metrics.record({ route, operation: outcome?.operation, status, code: outcome?.code }, milliseconds / 1000);
      // Probes and the playground's files would bury the rest.
      if (config.access === 'PUBLIC' && status < 400) return;
      const level = outcome?.code === 'INTERNAL_SERVER_ERROR' ? 'error' : outcome?.err === undefined ? 'info' : 'warn';
      const durationMs = Math.round(milliseconds * 10) / 10;
      request.log[level]({ caller: caller?.id, method, route, status, durationMs, ...outcome }, 'request');
    });
    done();
  });
}
