import type { Page, PageRequest } from '../ledger/core/page.js';
import type { View } from '../ledger/core/view.js';

/** Enough that a statement's fixed cost vanishes, and few enough that a page is soon garbage. */
const PAGE_SIZE = 2000;

/** A whole list, a page at a time. Cursors keep the view's moment, and no connection is held between pages. */
export async function* pagesOf<T>(view: View, list: (request: PageRequest) => Page<T>): AsyncGenerator<T[]> {
  const first = Math.min(PAGE_SIZE, view.ledger.maxPageSize);
  for (let after: string | undefined; ;) {
    const page = await list({ first, after }).load();
    yield page.items;
    if (!page.hasNextPage) return;
    after = page.cursorAt(page.items.length - 1);
  }
}

export async function readAll<T>(view: View, list: (request: PageRequest) => Page<T>): Promise<T[]> {
  const items: T[] = [];
  for await (const page of pagesOf(view, list)) items.push(...page);
  return items;
}

/** The same moment with empty caches. They live as long as a view's knowledge, which here would be the whole export. */
export function uncached(view: View): View {
  return { ...view, knowledge: { ...view.knowledge } };
}
