import { type GraphQLSchema, isObjectType } from 'graphql';
import type { Page } from '../../ledger/core/page.js';

type Loaded = Awaited<ReturnType<Page<unknown>['load']>>;
type Resolvers<Parent> = Record<string, (parent: Parent) => unknown>;

const connection: Resolvers<Page<unknown>> = {
  nodes: async (page) => (await page.load()).items,
  totalCount: (page) => page.count(),
  edges: async (page) => {
    const loaded = await page.load();
    return loaded.items.map((node, index) => ({ node, index, loaded }));
  },
  pageInfo: async (page) => ({ ...(await page.load()), hasPreviousPage: page.hasPreviousPage }),
};

// Cursors have resolvers, so only those that are asked for are sealed.
const edge: Resolvers<{ loaded: Loaded; index: number }> = {
  cursor: ({ loaded, index }) => loaded.cursorAt(index),
};
const pageInfo: Resolvers<Loaded> = {
  startCursor: (loaded) => (loaded.items.length > 0 ? loaded.cursorAt(0) : null),
  endCursor: (loaded) => (loaded.items.length > 0 ? loaded.cursorAt(loaded.items.length - 1) : null),
};

/** Every Connection type is resolved from a Page. */
export function attachConnections(schema: GraphQLSchema): void {
  const bySuffix = { Connection: connection, Edge: edge, PageInfo: pageInfo };
  for (const type of Object.values(schema.getTypeMap())) {
    const resolvers = Object.entries(bySuffix).find(([suffix]) => type.name.endsWith(suffix))?.[1];
    if (!isObjectType(type) || !resolvers) continue;
    for (const field of Object.values(type.getFields())) field.resolve = resolvers[field.name];
  }
}
