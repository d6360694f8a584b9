import { type GraphQLSchema, isObjectType } from 'graphql';
import type { Page } from '../../ledger/core/page.js';

// Cursors are functions, which the default resolver calls, so only those asked for are sealed.
const resolvers: Record<string, (page: Page<unknown>) => unknown> = {
  nodes: async (page) => (await page.load()).items,
  totalCount: (page) => page.count(),
  edges: async (page) => {
    const loaded = await page.load();
    return loaded.items.map((node, index) => ({ node, cursor: () => loaded.cursorAt(index) }));
  },
  pageInfo: async (page) => {
    const loaded = await page.load();
    const { length } = loaded.items;
    return {
      hasNextPage: loaded.hasNextPage,
      hasPreviousPage: page.hasPreviousPage,
      startCursor: () => (length > 0 ? loaded.cursorAt(0) : null),
      endCursor: () => (length > 0 ? loaded.cursorAt(length - 1) : null),
    };
  },
};

/** Every Connection type is resolved from a Page. */
export function attachConnections(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || !type.name.endsWith('Connection')) continue;
    for (const field of Object.values(type.getFields())) field.resolve = resolvers[field.name];
  }
}
