import { type ApolloServerPlugin, type GraphQLRequestListener, HeaderMap } from '@apollo/server';
import { type OperationDefinitionNode, OperationTypeNode } from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import type { Context } from '../graphql/context.js';

/** Compiling costs about as much as it saves in this many runs. */
const COMPILE_AFTER = 20;

/**
 * Runs a query that keeps coming as compiled code. Apollo has parsed and validated it, and the resolvers are the same.
 * If it meets any error, Apollo runs it again, so errors take one path; that is why mutations are never compiled.
 */
export function compileHotQueries(after: number = COMPILE_AFTER): ApolloServerPlugin<Context> {
  // By the node in Apollo's cache of documents, so that the code goes when the document does.
  const operations = new WeakMap<OperationDefinitionNode, number | CompiledQuery | null>();
  const listener: GraphQLRequestListener<Context> = {
    async responseForOperation({ schema, document, operation, request, contextValue }) {
      if (operation?.operation !== OperationTypeNode.QUERY) return null;
      let state = operations.has(operation) ? operations.get(operation) : 0;
      if (typeof state === 'number') {
        const compiled = state < after ? undefined : compileQuery(schema, document, operation.name?.value);
        state = !compiled ? state + 1 : isCompiledQuery(compiled) ? compiled : null;
        operations.set(operation, state);
      }
      if (!state || typeof state === 'number') return null;

      const { data, errors } = await state.query(undefined, contextValue, request.variables);
      return errors ? null : { http: { headers: new HeaderMap() }, body: { kind: 'single', singleResult: { data } } };
    },
  };
  return { requestDidStart: () => Promise.resolve(listener) };
}
