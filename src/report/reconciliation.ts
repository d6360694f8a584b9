// What a reconciliation answers, as the server writes it and its clients read it.
import type { BusinessDate } from '../domain/business-date.js';

export type BreakKind = 'QUANTITY_DIFFERS' | 'TERMS_DIFFER' | 'MISSING_FROM_FILE' | 'MISSING_FROM_LEDGER' | 'AMBIGUOUS';

export type ReasonKind =
  | 'OLD_CODE'
  | 'OLD_EXPIRY'
  | 'OLD_STRIKE'
  | 'OLD_VERSION'
  | 'OLD_ISIN'
  | 'OLD_LOT_SIZE'
  | 'OLD_QUANTITY'
  | 'MISSING_O_CLASS'
  | 'CLOSED_OUT'
  | 'ADJUSTED_EARLY'
  | 'WITHDRAWN_ADJUSTMENT';

/** How a corporate action accounts for a difference. */
export interface Reason {
  kind: ReasonKind;
  noticeRef: string;
  actionId: string;
  message: string;
}

export interface Finding {
  reasons: Reason[];
  unexplained: string[];
}

/** A file of net positions has no sides. */
export interface Quantity {
  long: number | null;
  short: number | null;
  net: number;
}

export interface Break {
  kind: BreakKind;
  /** Null where the file has no accounts, and so is compared with the member's totals. */
  account: string | null;
  /** As the ledger names it, or else as the file does. */
  series: string;
  permanentId: string | null;
  /** The ledger's, where the series has one. */
  osiSymbol?: string;
  /** As a spreadsheet numbers them. */
  rows: number[];
  file: Quantity | null;
  ledger: Quantity | null;
  /** Corporate actions account for all of it. */
  explained: boolean;
  reasons: Reason[];
  /** The reasons, and whatever they leave unexplained. */
  message: string;
}

export interface Reconciliation {
  asOf: BusinessDate;
  members: string[];
  rows: number;
  /** Positions on which file and ledger agree. */
  matched: number;
  breaks: Break[];
  warnings: string[];
}

/** A reconciliation whose breaks are made a page at a time as they are read, which can be done once. */
export interface PagedReconciliation extends Omit<Reconciliation, 'breaks'> {
  breaks: AsyncIterable<Break[]>;
}

/** The JSON of a `Reconciliation`, in pieces. */
export async function* jsonOf({ breaks, warnings, ...summary }: PagedReconciliation): AsyncGenerator<string> {
  yield `${JSON.stringify(summary).slice(0, -1)},"breaks":[`;
  let separator = '';
  for await (const page of breaks) {
    if (page.length === 0) continue;
    yield separator + JSON.stringify(page).slice(1, -1);
    separator = ',';
  }
  yield `],"warnings":${JSON.stringify(warnings)}}`;
}

export function nameQuantity({ long, short, net }: Quantity): string {
  if (long === null || short === null) return `net ${net}`;
  return [long > 0 && `long ${long}`, short > 0 && `short ${short}`].filter(Boolean).join(', ') || 'nothing';
}
