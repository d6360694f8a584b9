import { writeFile } from 'node:fs/promises';
import type { FastifyInstance } from 'fastify';
import { openReconciliation, RECONCILE_FILTERS, reconcileFile } from '../import-export/reconcile/reconcile.js';
import { jsonOf } from '../report/reconciliation.js';
import type { Ledger } from '../ledger/ledger.js';
import { callerOf } from './route-access.js';
import { createUploadQueue } from './upload-queue.js';
import {
  addUploadRoutes,
  readUploadQuery,
  sendFile,
  type UploadLimits,
  withPrivateFile,
  withUpload,
} from './upload.js';

/** Breaks are an answer, not a failure: the status is 200 with or without them. */
export function addReconcileRoute(app: FastifyInstance, ledger: Ledger, limits: UploadLimits): Promise<void> {
  const queue = createUploadQueue({
    what: 'reconciliations',
    atOnce: limits.maxReconciliations,
    setting: 'EXDATE_MAX_RECONCILIATIONS',
    waiting: limits.maxWaitingUploads,
  });
  return addUploadRoutes(app, (scope) => {
    scope.post('/reconcile', { config: { access: 'EVERYONE' } }, async (request, reply) => {
      const { table, query } = readUploadQuery(request, 'Reconciling', { filters: RECONCILE_FILTERS }, limits);
      const selection = await openReconciliation(ledger, callerOf(request), query);
      const options = { ...table, maxRows: limits.maxReconcileRows };
      // The answer waits on disk, so a slow reader holds neither memory nor the turn, and a failure cuts no answer short.
      await withPrivateFile((answer) =>
        withUpload(
          request,
          limits,
          queue,
          async (file) => writeFile(answer, jsonOf(await reconcileFile(selection, file, options))),
          () => sendFile(reply.type('application/json; charset=utf-8'), answer),
        ),
      );
    });
  });
}
