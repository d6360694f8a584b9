import { GraphQLError, type GraphQLFormattedError } from 'graphql';
import { Refusal } from '../domain/refusal.js';
import { AccessDenied } from '../ledger/core/caller.js';
import { failureOf } from '../ledger/core/outages.js';

/** All that a caller is told of an error that is not its own doing. */
export interface Fault {
  status: number;
  code: string;
  message: string;
}

const FAULTS = {
  DATABASE_UNAVAILABLE: {
    status: 503,
    code: 'UNAVAILABLE',
    message: 'The database is unavailable. It is safe to send the request again.',
  },
  STATEMENT_TIMEOUT: {
    status: 422,
    code: 'LIMIT_EXCEEDED',
    message: 'The request was stopped at the statement time limit (EXDATE_STATEMENT_TIMEOUT_SECONDS).',
  },
  TRANSACTION_TIMEOUT: {
    status: 422,
    code: 'LIMIT_EXCEEDED',
    message:
      'The write was stopped at the transaction time limit (EXDATE_TRANSACTION_TIMEOUT_SECONDS), and none of it was booked. Send it in smaller parts, or raise the limit.',
  },
  UNEXPECTED: {
    status: 500,
    code: 'INTERNAL_SERVER_ERROR',
    message: 'The server could not complete the request. It is safe to send it again.',
  },
} satisfies Record<string, Fault>;

/** GraphQL repeats a bad variable whole, in each error about it. */
const LONGEST_MESSAGE = 4000;

export function faultOf(error: unknown): Fault {
  return FAULTS[failureOf(error) ?? 'UNEXPECTED'];
}

/** What was first thrown, from under GraphQL's wrappers. */
export function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

/** Gives known errors their code. Anything else goes to `report` and reaches the caller with no detail. */
export function formatError(
  formatted: GraphQLFormattedError,
  error: unknown,
  report: (cause: unknown, fault: Fault) => void,
  requestId?: string,
): GraphQLFormattedError {
  const cause = causeOf(error);
  const { locations, path } = formatted;
  const answer = (message: string, extensions: Record<string, unknown>): GraphQLFormattedError => ({
    message,
    locations,
    path,
    extensions,
  });

  if (cause instanceof AccessDenied) return answer(cause.message, { code: cause.code });
  if (cause instanceof Refusal) {
    const [first] = cause.problems;
    return answer(formatted.message, { code: first?.code, field: first?.field?.map(String) });
  }
  if (cause instanceof GraphQLError) return answer(shorten(formatted.message), { code: formatted.extensions?.code });
  const fault = faultOf(cause);
  report(cause, fault);
  return answer(fault.message, { code: fault.code, requestId });
}

function shorten(message: string): string {
  if (message.length <= LONGEST_MESSAGE) return message;
  return `${message.slice(0, LONGEST_MESSAGE / 2)} ... ${message.slice(-LONGEST_MESSAGE / 2)}`;
}
