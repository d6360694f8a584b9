export const KIND_NAMES = [
  'instruments',
  'contracts',
  'series',
  'members',
  'trades',
  'positions',
  'prices',
  'dividends',
  'orders',
  'table',
] as const;

export type KindName = (typeof KIND_NAMES)[number];

const LONG_NAMES = new Map([
  ['opening-positions', 'positions'],
  ['published-table', 'table'],
]);

export function findKindName(text: string): KindName | undefined {
  return KIND_NAMES.find((name) => name === (LONG_NAMES.get(text) ?? text));
}
