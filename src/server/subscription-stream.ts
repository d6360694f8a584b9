import {
  createSourceEventStream,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  GraphQLError,
  OperationTypeNode,
  validate,
} from 'graphql';
import type { SubscribePayload } from 'graphql-ws';
import { Refusal } from '../domain/refusal.js';
import { checkDocument, type DocumentLimits, parseDocument } from '../graphql/common/limits.js';
import { causeOf } from '../graphql/errors.js';
import { schema } from '../graphql/schema.js';
import { AccessDenied } from '../ledger/core/caller.js';
import { persist } from '../ledger/changes/persist.js';
import type { Ledger } from '../ledger/ledger.js';

/** What to execute, or why not. Throws for a document that is over a limit or is no subscription. */
export function prepareSubscription(payload: SubscribePayload, limits: DocumentLimits): ExecutionArgs | GraphQLError[] {
  const { query, operationName, variables } = payload;
  const document = parseDocument(query, limits);
  checkDocument(schema, document, variables, limits);
  if (getOperationAST(document, operationName)?.operation !== OperationTypeNode.SUBSCRIPTION) {
    const message = 'The socket runs one named or lone subscription at a time. Send queries and mutations by POST.';
    throw new GraphQLError(message, { extensions: { code: 'BAD_REQUEST' } });
  }
  const extensions = { code: 'GRAPHQL_VALIDATION_FAILED' };
  const errors = validate(schema, document).map(
    ({ message, nodes }) => new GraphQLError(message, { nodes, extensions }),
  );
  return errors.length > 0 ? errors : { schema, document, operationName, variableValues: variables };
}

export function asGraphQLError(error: unknown): GraphQLError {
  const originalError = error instanceof Error ? error : new Error(String(error));
  return new GraphQLError(originalError.message, { originalError });
}

/** A fault of the server or its database, as opposed to a refusal, which is part of the answer. */
export function isUnexpected(error: GraphQLError): boolean {
  const cause = causeOf(error);
  return ![Refusal, AccessDenied, GraphQLError].some((known) => cause instanceof known);
}

/** As graphql's `subscribe`, but an event that an outage spoils is resolved again, and none is sent unless `allowed`. */
export async function runSubscription(
  ledger: Ledger,
  args: ExecutionArgs,
  allowed: () => Promise<boolean>,
): Promise<AsyncGenerator<ExecutionResult> | ExecutionResult> {
  const stream = await createSourceEventStream(args);
  if (!(Symbol.asyncIterator in stream)) return stream;
  const source = stream[Symbol.asyncIterator]();
  const stop = new AbortController();
  const done = { done: true, value: undefined } as const;

  async function resolve(rootValue: unknown): Promise<ExecutionResult | null> {
    if (!(await allowed())) return null;
    const result = await execute({ ...args, rootValue });
    const fault = result.errors?.find(isUnexpected);
    if (fault) throw causeOf(fault);
    return result;
  }
  async function end(): Promise<typeof done> {
    stop.abort();
    await source.return?.();
    return done;
  }
  const results = {
    async next(): Promise<IteratorResult<ExecutionResult>> {
      try {
        const event = await source.next();
        if (event.done) return done;
        const value = await persist(ledger, stop.signal, () => resolve(event.value));
        return value && !stop.signal.aborted ? { value } : await end();
      } catch (error) {
        if (stop.signal.aborted) return done;
        await end();
        throw error;
      }
    },
    return: end,
    [Symbol.asyncIterator]: () => results,
  };
  // graphql-ws needs no more of a generator than these.
  return results as unknown as AsyncGenerator<ExecutionResult>;
}
