import { GraphQLError } from 'graphql';
import { LEDGER_DEFAULTS } from '../../ledger/ledger.js';

export interface DocumentLimits {
  maxDocumentBytes: number;
  maxDepth: number;
  maxAliases: number;
  maxCost: number;
  maxPageSize: number;
}

export const DOCUMENT_LIMITS: DocumentLimits = {
  maxDocumentBytes: 2 * 2 ** 20,
  maxDepth: 20,
  maxAliases: 2000,
  maxCost: 5_000_000,
  maxPageSize: LEDGER_DEFAULTS.maxPageSize,
};

/** Fixed, so that no setting breaks a client's tools, and none gives more to a caller without a token. */
export const INTROSPECTION_LIMITS = { maxDepth: 24, maxCost: 1_000_000 };

export function overLimit(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: 'LIMIT_EXCEEDED' } });
}

export function tooDeep(what: string, { maxDepth }: DocumentLimits): GraphQLError {
  return overLimit(`${what} is nested deeper than the depth limit of ${maxDepth} (EXDATE_MAX_DEPTH).`);
}
