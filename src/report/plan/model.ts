// What a client reads of an action, each type beside the selection that fills it.
import type { BusinessDate } from '../../domain/business-date.js';

export interface ReportedError {
  code: string;
  message: string;
}

export interface Action {
  id: string;
  noticeRef: string;
  venue: string;
  type: string;
  effectiveDate: string;
  status: 'ANNOUNCED' | 'APPLIED' | 'REVERSED' | 'CANCELLED';
  instrument: { name: string; isin: string };
}
export const ACTION = 'id noticeRef venue type effectiveDate status instrument { name isin }';

export interface ActionEvent {
  kind: string;
  planHash: string | null;
  transaction: { actor: string | null; reason: string | null; recordedAt: string };
}

export interface ActionWithEvents extends Action {
  events: ActionEvent[];
}
export const ACTION_WITH_EVENTS = `${ACTION} events { kind planHash transaction { actor reason recordedAt } }`;

export interface Viewer {
  name: string;
  role: string;
  member: { code: string } | null;
}
export const VIEWER = 'viewer { name role member { code } }';

export interface Override {
  name: string;
  value: string;
  instead: string | null;
}
const OVERRIDES = 'overrides { name value instead }';

export interface Component {
  isin: string;
  name: string;
  quantity: string;
  shares: string | null;
  pendingShares: string | null;
}

export interface Deliverable {
  lotSize: string;
  deliverable: Component[];
  deliverableCash: string;
}
export const DELIVERABLE = 'lotSize deliverable { isin name quantity shares pendingShares } deliverableCash';

export interface Terms extends Deliverable {
  code: string;
  isin: string;
  strike: string | null;
  version: number;
  /** Only where the action brings it forward. */
  expiry: BusinessDate | null;
}
const TERMS = `code isin strike version expiry ${DELIVERABLE}`;

export interface SeriesChange {
  before: Terms & {
    permanentId: string;
    kind: 'OPTION' | 'FUTURE' | 'DIVIDEND_FUTURE';
    expiry: BusinessDate;
    right: 'CALL' | 'PUT' | null;
    currency: string;
  };
  after: Terms;
  remainder: Terms | null;
  treatment: string;
  rule: string;
  unroundedLotSize: string | null;
  positionMultiplier: number;
  settlementPrice: string | null;
  referencePrice: string | null;
  equalisationFactor: string | null;
  equalisationPerContract: string | null;
  equalisationPending: boolean;
  fairValue: string | null;
  overrides: Override[];
}
export const SERIES_CHANGE = `
  before { permanentId kind right currency ${TERMS} }
  after { ${TERMS} } remainder { ${TERMS} } treatment rule unroundedLotSize positionMultiplier
  settlementPrice referencePrice equalisationFactor equalisationPerContract equalisationPending fairValue ${OVERRIDES}`;

export interface Cell {
  status: 'MATCHING' | 'DIFFERING' | 'MISSING_FROM_LEDGER' | 'MISSING_FROM_TABLE';
  figure: string;
  name: string;
  series: { permanentId: string } | null;
  published: string | null;
  computed: string | null;
}
export const CELL = 'status figure name series { permanentId } published computed';

export interface Balance {
  long: number;
  short: number;
}

export interface PositionChange {
  account: { code: string };
  series: { before: { permanentId: string } };
  before: Balance;
  after: Balance;
  remainder: Balance | null;
  cash: string | null;
  currency: string;
}
export const POSITION_CHANGE = `
  account { code } series { before { permanentId } }
  before { long short } after { long short } remainder { long short } cash currency`;

export interface MemberEffect {
  member: { code: string; name: string };
  currency: string;
  positions: number;
  pendingPositions: number;
  longBefore: string;
  shortBefore: string;
  longAfter: string;
  shortAfter: string;
  remainderLong: string;
  remainderShort: string;
  cash: string;
}
export const MEMBER_EFFECT = `
  member { code name } currency positions pendingPositions
  longBefore shortBefore longAfter shortAfter remainderLong remainderShort cash`;

export interface Reconciliation {
  matching: number;
  differing: number;
  missingFromLedger: number;
  missingFromTable: number;
  choice: 'KEEP_COMPUTED' | 'USE_PUBLISHED' | null;
  cells: Cell[];
}
export const RECONCILIATION_COUNTS = 'matching differing missingFromLedger missingFromTable choice';

export interface Adjustment {
  ratio: string;
  derivation: {
    source: 'COMPUTED' | 'PUBLISHED' | 'CONFIRMED' | 'NONE';
    formula: string;
    inputs: { symbol: string; name: string; value: string }[];
    unrounded: string;
    decimals: number;
  };
  method: string;
  lastCumDate: string;
  isinBefore: string;
  isinAfter: string;
  overrides: Override[];
  warnings: string[];
  contracts: { kind: string; code: string; fromCode: string; standardLotSize: string; openForNewSeries: boolean }[];
  pendingEqualisations: number;
  members: MemberEffect[];
  series: SeriesChange[];
  /** Read only for one member. */
  positions?: PositionChange[];
  reconciliation: Reconciliation | null;
}
export const ADJUSTMENT_SUMMARY = `
  ratio derivation { source formula inputs { symbol name value } unrounded decimals }
  method lastCumDate isinBefore isinAfter ${OVERRIDES} warnings pendingEqualisations
  contracts { kind code fromCode standardLotSize openForNewSeries }`;

/** What a booking would do or did, with every page of its lists. */
export interface Plan {
  planHash: string | null;
  userErrors: ReportedError[];
  adjustment: Adjustment | null;
}
export const USER_ERRORS = 'userErrors { code message field }';
