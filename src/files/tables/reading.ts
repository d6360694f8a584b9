import type { DateOrder, DecimalMark } from './options.js';

export type Convention = DecimalMark | DateOrder;

/** What a cell means: one value for every reader, or a value under each convention that it fits. */
export type Reading<T> = { value: T } | { by: Partial<Record<Convention, T>> };
