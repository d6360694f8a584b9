import type { FastifyInstance } from 'fastify';
import type { Ledger } from '../ledger/ledger.js';

const READY_WITHIN_MS = 2000;

export function addHealthRoutes(app: FastifyInstance, ledger: Ledger): void {
  const open = { config: { access: 'PUBLIC' } } as const;
  // Probes need no token, so those that overlap share one statement.
  let probe: Promise<boolean> | undefined;
  app.get('/healthz', open, () => ({ status: 'ok' }));
  app.get('/readyz', open, async (_request, reply) => {
    probe ??= answers(ledger).finally(() => (probe = undefined));
    return (await probe) ? { status: 'ok' } : reply.code(503).send({ status: 'database unreachable' });
  });
}

/** A database that hangs is as unready as one that refuses. */
function answers(ledger: Ledger): Promise<boolean> {
  return new Promise((resolve) => {
    const deadline = setTimeout(resolve, READY_WITHIN_MS, false);
    void ledger
      .ping()
      .then(
        () => resolve(true),
        () => resolve(false),
      )
      .finally(() => clearTimeout(deadline));
  });
}
