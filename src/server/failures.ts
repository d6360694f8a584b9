import type { FastifyError, FastifyInstance } from 'fastify';
import { Refusal } from '../domain/refusal.js';
import { AccessDenied } from '../ledger/access/caller.js';

export interface Failure {
  status: number;
  errors: { message: string; extensions: { code: string; field?: string[] } }[];
}

/** What a caller is told of an error. Null for an unexpected one, whose detail belongs in the log alone. */
export function expectedFailure(error: unknown): Failure | null {
  if (error instanceof AccessDenied) return failure(error.code === 'FORBIDDEN' ? 403 : 401, error.code, error.message);
  if (!(error instanceof Refusal)) return null;
  return {
    status: error.problems[0]?.code === 'NOT_FOUND' ? 404 : 422,
    errors: error.problems.map(({ code, message, field }) => ({
      message,
      extensions: { code, field: field?.map(String) },
    })),
  };
}

function failure(status: number, code: string, message: string): Failure {
  return { status, errors: [{ message, extensions: { code } }] };
}

export const UNEXPECTED = failure(500, 'INTERNAL_SERVER_ERROR', 'The server failed to answer. Its log has the cause.');

/** Every route fails in GraphQL's shape, so a client reads one kind of error. */
export function answerFailures(app: FastifyInstance, bodyLimitMib: number): void {
  const ofRequest = ({ statusCode = 500, message }: FastifyError): Failure | null => {
    if (statusCode === 413)
      return failure(413, 'BAD_REQUEST', `The request is larger than the limit of ${bodyLimitMib} MiB.`);
    return statusCode < 500 ? failure(statusCode, 'BAD_REQUEST', message) : null;
  };
  app.setErrorHandler<FastifyError>((error, request, reply) => {
    const expected = expectedFailure(error) ?? ofRequest(error);
    if (!expected) request.log.error({ err: error }, 'A request failed unexpectedly');
    const { status, errors } = expected ?? UNEXPECTED;
    return reply.code(status).removeHeader('content-disposition').type('application/json').send({ errors });
  });
}
