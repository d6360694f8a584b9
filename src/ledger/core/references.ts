import { isDeepStrictEqual } from 'node:util';
import { indexBy } from '../../domain/collections.js';
import { checkEach, type Field, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';

/** Where an item of a batch stands in the input. A command that takes one item has no index in its path. */
export type FieldOf = (index: number) => Field;
export const inBatch: FieldOf = (index) => ['input', index];
export const alone: FieldOf = () => ['input'];

/**
 * Idempotency by reference: returns the items not yet stored, each once. A reference that comes again with other
 * content is refused. Items are compared on their own fields, so a stored row may have more.
 */
export function notYetStored<T extends { reference: string }>(
  what: string,
  items: readonly T[],
  stored: readonly T[],
  fieldOf: FieldOf = inBatch,
): T[] {
  const seen = indexBy(stored, ({ reference }) => reference);
  const fresh: T[] = [];
  checkEach(items, (item, index) => {
    const earlier = seen.get(item.reference);
    if (!earlier) {
      seen.set(item.reference, item);
      fresh.push(item);
      return;
    }
    const differing = (Object.keys(item) as (keyof T & string)[]).filter(
      (key) => !isDeepStrictEqual(item[key], earlier[key]),
    );
    if (differing.length > 0) {
      const fields = differing.map((key) => key.replace(/Id$/, '')).join(', ');
      const message = `The reference ${quote(item.reference)} already names ${what} with another ${fields}. Use a new one.`;
      refuse('CONFLICT', message, [...fieldOf(index), 'reference']);
    }
  });
  return fresh;
}
