import { type DocumentNode, getOperationAST, GraphQLError, Kind } from 'graphql';
import type { FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify';
import { checkDocument, type DocumentLimits, parseDocument } from '../graphql/common/limits.js';
import { schema } from '../graphql/schema.js';
import { noteOutcome, type Outcome } from './observe.js';

/** A parsed document takes some fifty times the memory of its text. */
const MOST_CACHED_CHARACTERS = 500_000;

type Hook = (request: FastifyRequest, reply: FastifyReply, done: HookHandlerDoneFunction) => void;

/** Refuses a query that is over a limit before Apollo validates it. What is malformed in other ways is left to Apollo. */
export function limitDocuments(limits: DocumentLimits): Hook {
  const documentOf = cachingParser(limits);
  return (request, reply, done) => {
    const { query, variables, operationName } = paramsOf(request);
    if (typeof query !== 'string' || query === '') return done();
    try {
      const document = documentOf(query);
      noteOutcome(request, operationOf(document, operationName));
      checkDocument(schema, document, variables as Record<string, unknown> | undefined, limits);
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      noteOutcome(request, { code: String(error.extensions.code) });
      return void reply.code(400).send({ errors: [error.toJSON()] });
    }
    done();
  };
}

/** Reads a URL just as Apollo does, so that what is checked is what runs. */
function paramsOf({ method, body, url }: FastifyRequest): Record<string, unknown> {
  if (method === 'POST') return (body ?? {}) as Record<string, unknown>;
  const params = Object.fromEntries(new URL(url, 'http://localhost').searchParams);
  try {
    return { ...params, variables: JSON.parse(params.variables ?? '{}') };
  } catch {
    return { ...params, variables: undefined };
  }
}

function cachingParser(limits: DocumentLimits): (text: string) => DocumentNode {
  const documents = new Map<string, DocumentNode>();
  let characters = 0;
  return (text) => {
    const known = documents.get(text);
    if (known) return known;
    const document = parseDocument(text, limits);
    if (text.length > MOST_CACHED_CHARACTERS / 10) return document;
    // Emptied whole: what is in use comes back at the price of one parse.
    if ((characters += text.length) > MOST_CACHED_CHARACTERS) {
      documents.clear();
      characters = text.length;
    }
    documents.set(text, document);
    return document;
  };
}

function operationOf(document: DocumentNode, name: unknown): Outcome {
  const operation = getOperationAST(document, typeof name === 'string' ? name : undefined);
  if (!operation) return {};
  const asked = operation.selectionSet.selections.find((one) => one.kind === Kind.FIELD)?.name.value ?? '';
  const field = schema.getRootType(operation.operation)?.getFields()[asked];
  return {
    operation: field?.name ?? (asked.startsWith('__') ? 'introspection' : 'other'),
    operationName: operation.name?.value.slice(0, 64),
  };
}
