import { PassThrough } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Refusal, refuse } from '../domain/refusal.js';
import { quote } from '../domain/text.js';
import { choice } from '../files/tables/options.js';
import { checkOptions, importFile, type ImportRequest } from '../import-export/imports/import-file.js';
import { findKindName, KIND_NAMES, type KindName } from '../import-export/imports/kind-names.js';
import { templateOf } from '../import-export/imports/kinds.js';
import type { Ledger } from '../ledger/ledger.js';
import type { ImportResult, Progress } from '../report/import-result.js';
import { failureFor } from './failures.js';
import { noteOutcome } from './observe.js';
import { callerOf } from './route-access.js';
import { createUploadQueue } from './upload-queue.js';
import { addUploadRoutes, readUploadQuery, uploadFailure, type UploadLimits, withUpload } from './upload.js';

const NDJSON = 'application/x-ndjson';
const IMPORT_OPTIONS = ['dryRun', 'planHash', 'action', 'restate', 'rebook', 'replace', 'thirdFriday'] as const;

export async function addImportRoutes(app: FastifyInstance, ledger: Ledger, limits: UploadLimits): Promise<void> {
  const queue = createUploadQueue({
    what: 'imports',
    atOnce: limits.maxImports,
    setting: 'EXDATE_MAX_IMPORTS',
    waiting: limits.maxWaitingUploads,
  });
  const operators = { config: { access: 'OPERATORS' } } as const;
  await addUploadRoutes(app, (scope) => {
    scope.get('/import/:kind/template', operators, (request, reply) => {
      const kind = kindOf(request);
      return reply
        .type('text/csv; charset=utf-8')
        .header('content-disposition', `attachment; filename="${kind}.csv"`)
        .send(templateOf(kind));
    });
    scope.post('/import/:kind', operators, (request, reply) => {
      const wanted = readRequest(request, limits);
      const run = (onProgress?: ImportRequest['onProgress']): Promise<ImportResult> =>
        withUpload(request, limits, queue, (file) =>
          importFile(ledger, callerOf(request), file, { ...wanted, onProgress }),
        );
      return request.headers.accept?.includes(NDJSON) ? answerWithProgress(reply, run) : run();
    });
  });
}

function kindOf(request: FastifyRequest): KindName {
  const { kind } = request.params as { kind: string };
  return (
    findKindName(kind) ?? refuse('NOT_FOUND', `There is no import of ${quote(kind)}. Use ${KIND_NAMES.join(', ')}.`)
  );
}

function readRequest(request: FastifyRequest, limits: UploadLimits): ImportRequest {
  const kind = kindOf(request);
  const { table, query } = readUploadQuery(request, 'An import', { options: IMPORT_OPTIONS }, limits);
  const isSet = (name: keyof typeof query): boolean =>
    query[name] === '' || ['true', '1'].includes(choice(name, query[name], ['true', 'false', '1', '0']) ?? '');
  const options = {
    action: query.action,
    restate: isSet('restate'),
    rebook: isSet('rebook'),
    replace: isSet('replace'),
    thirdFriday: isSet('thirdFriday'),
  };
  const wanted = { kind, table, options, dryRun: isSet('dryRun'), planHash: query.planHash };
  checkOptions(wanted);
  return wanted;
}

/** The status waits for the first line, so only a long file can fail after a 200. Its last line then says so. */
async function answerWithProgress(
  reply: FastifyReply,
  run: (onProgress: (progress: Progress) => void) => Promise<ImportResult>,
): Promise<FastifyReply> {
  const lines = new PassThrough();
  let started = false;
  const send = (line: object): void => {
    if (!started) void reply.type(NDJSON).send(lines);
    started = true;
    // The import goes on if its client leaves, just as it does without progress.
    if (lines.writable) lines.write(`${JSON.stringify(line)}\n`);
  };
  try {
    send({ result: await run((progress) => send({ progress })) });
  } catch (error) {
    if (!started) throw error;
    const { errors } = error instanceof Refusal ? uploadFailure(error) : failureFor(reply.request, error);
    noteOutcome(reply.request, { code: errors[0]?.extensions.code });
    send({ errors });
  }
  lines.end();
  return reply;
}
