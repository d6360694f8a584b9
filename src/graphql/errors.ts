import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { Refusal } from '../domain/refusal.js';
import { AccessDenied } from '../ledger/access/caller.js';

/** Gives known errors their code. Anything else goes to `report` and reaches the caller with no detail. */
export function formatError(
  formatted: GraphQLFormattedError,
  error: unknown,
  report: (unexpected: unknown) => void,
): GraphQLFormattedError {
  let cause = error;
  while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
  const { locations, path } = formatted;
  const answer = (message: string, code: unknown): GraphQLFormattedError => ({
    message,
    locations,
    path,
    extensions: { code },
  });

  if (cause instanceof AccessDenied) return answer(cause.message, cause.code);
  if (cause instanceof Refusal) return answer(formatted.message, cause.problems[0]?.code);
  if (cause instanceof GraphQLError) return answer(formatted.message, formatted.extensions?.code);
  report(cause);
  return answer('The server could not complete the request. It is safe to send it again.', 'INTERNAL_SERVER_ERROR');
}
