// Apart from the exports themselves, so that the command line can list them without loading the ledger.

export const EXPORT_FORMATS = ['csv', 'xlsx', 'json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const ACCOUNTS = ['member', 'account'] as const;
const CONTRACTS = ['isin', 'venue', 'code'] as const;
const MOMENT = ['asOf', 'knownAt'] as const;
const PERIOD = ['from', 'to'] as const;

const FILTERS = [...ACCOUNTS, ...CONTRACTS, ...MOMENT, ...PERIOD, 'action'] as const;
export type FilterName = (typeof FILTERS)[number];

export const EXPORT_KINDS = {
  positions: { holds: 'open positions at the close of a day', filters: [...ACCOUNTS, ...CONTRACTS, ...MOMENT] },
  adjustments: { holds: 'each position before and after an action', filters: FILTERS },
  'adjusted-series': {
    holds: 'each series before and after an action',
    filters: [...CONTRACTS, ...MOMENT, ...PERIOD, 'action'],
  },
  equalisation: { holds: 'the equalisation of each position, booked or pending', filters: FILTERS },
  statement: {
    holds: "a member's opening positions, movements, closing positions and cash",
    filters: [...ACCOUNTS, ...CONTRACTS, ...MOMENT, ...PERIOD],
  },
} as const satisfies Record<string, { holds: string; filters: readonly FilterName[] }>;
export type ExportKind = keyof typeof EXPORT_KINDS;

/** Singular and plural are both understood. */
export function findExportKind(name: string): ExportKind | undefined {
  const stem = (word: string): string => word.toLowerCase().replace(/s$/, '');
  return (Object.keys(EXPORT_KINDS) as ExportKind[]).find((kind) => stem(kind) === stem(name));
}
