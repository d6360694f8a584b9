import type { BusinessDate } from '../../domain/business-date.js';
import type { DecimalText } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { MAX_QUANTITY, type SeriesRef } from '../../domain/market.js';
import { Refusal, refuse } from '../../domain/refusal.js';
import type { ByteSource } from '../../files/encoding.js';
import { date, figure, isin, oneOf, optional, text, type Values, whole } from '../../files/tables/columns.js';
import type { TableOptions } from '../../files/tables/options.js';
import { MAX_PROBLEMS, problemAt, type TableProblem } from '../../files/tables/problems.js';
import { readTable } from '../../files/tables/read-table.js';
import { seriesColumns, seriesOf } from '../../files/tables/series-columns.js';
import type { View } from '../../ledger/core/view.js';
import { checkCurrencies } from '../check-currencies.js';
import type { Quantity } from '../../report/reconciliation.js';

const COLUMNS = {
  account: optional(text, 'account code', 'account id', 'acct'),
  ...seriesColumns,
  isin: optional(isin, 'underlying isin'),
  lotSize: optional(figure, 'lot', 'contract size', 'trading unit'),
  long: optional(whole, 'long quantity', 'long qty', 'long position', 'longs'),
  short: optional(whole, 'short quantity', 'short qty', 'short position', 'shorts'),
  net: {
    ...optional(whole, 'net quantity', 'net qty', 'net position', 'position', 'quantity', 'qty'),
    isNegative: ({ side }: Record<string, unknown>) => side === 'SHORT',
  },
  side: optional(oneOf('a side', { LONG: ['L', 'B', 'buy'], SHORT: ['S', 'sell'] }), 'long short', 'buy sell'),
  date: optional(date, 'as of', 'position date', 'business date'),
  member: optional(text, 'member code'),
  kind: optional(text),
};

/** What the file says of one account in one series. Rows that name the same are added up. */
export interface Claim extends SeriesRef, Quantity {
  account: string | null;
  isin?: Isin;
  lotSize?: DecimalText;
  /** As the file words it. It follows from the code, so it names nothing. */
  kind?: string;
  /** The first that names it. */
  row: number;
  laterRows?: number[];
}

/** Rows that agree in all of these are one claim. */
const IDENTITY = [
  'account',
  'permanentId',
  'venue',
  'code',
  'expiry',
  'expiryMonth',
  'right',
  'strike',
  'version',
  'isin',
  'lotSize',
] as const;

export interface PositionFile {
  hasAccounts: boolean;
  /** The codes in its member column, and the first row of each. */
  members: Map<string, number>;
  /** The first row of each pair of an account and a member. */
  owners: { account: string; member: string; row: number }[];
  dates: Set<BusinessDate>;
  rowCount: number;
  claims: Claim[];
  warnings: string[];
}

const NO_SERIES =
  'The file needs the columns code and expiry, with right and strike for options, or permanent_id, or osi_symbol.';

type Row = Values<typeof COLUMNS>;
type Fault = [column: keyof Row, message: string];

export async function readPositionFile(view: View, source: ByteSource, options: TableOptions): Promise<PositionFile> {
  const table = await readTable(source, COLUMNS, options);
  const twoSided = table.has('long') && table.has('short');
  if (!twoSided && (!table.has('net') || table.has('long') || table.has('short'))) {
    refuse('INVALID', 'The file needs the columns long and short, or else the column net.');
  }
  const hasOneName = table.has('permanentId') || table.has('osiSymbol');
  if (!hasOneName && !table.has('code')) refuse('INVALID', NO_SERIES);
  await checkCurrencies(view, table);

  const hasAccounts = table.has('account');
  const [members, dates] = [new Map<string, number>(), new Set<BusinessDate>()];
  const claims = new Map<string, Claim>();
  const owners = new Map<string, PositionFile['owners'][number]>();
  const problems: TableProblem[] = [];
  for await (const row of table.rows()) {
    const { values } = row;
    const fault = seriesFault(values, hasAccounts) ?? quantityFault(values, twoSided, table.has('side'));
    // Only its cells tell whether a column of codes holds symbols.
    if (fault?.[0] === 'expiry' && !hasOneName && !table.has('expiry') && claims.size === 0)
      refuse('INVALID', NO_SERIES);
    if (fault) {
      if (problems.push(problemAt(table.placeOf(row, fault[0]), fault[1])) === MAX_PROBLEMS) break;
      continue;
    }
    if (values.member && !members.has(values.member)) members.set(values.member, row.number);
    if (values.date) dates.add(values.date);
    const { account, member } = values;
    const pair = `${account}\n${member}`;
    if (account && member && !owners.has(pair)) owners.set(pair, { account, member, row: row.number });
    const claim = claimOf(values, row.number, twoSided);
    const key = JSON.stringify(IDENTITY.map((field) => claim[field]));
    const earlier = claims.get(key);
    if (earlier) {
      (earlier.laterRows ??= []).push(row.number);
      Object.assign(earlier, plus(earlier, claim));
    } else claims.set(key, claim);
  }
  if (problems.length > 0) throw new Refusal(problems);
  const { rowCount, warnings } = table;
  if (twoSided && table.has('side')) warnings.push('The column side was not read: the file has long and short.');
  return {
    hasAccounts,
    members,
    owners: [...owners.values()],
    dates,
    rowCount,
    warnings,
    claims: [...claims.values()],
  };
}

/** Flat and field by field: every row is held at once, and an object that is nested or spread takes far more memory. */
function claimOf(row: Row, number: number, twoSided: boolean): Claim {
  const { permanentId, venue, code, expiry, expiryMonth, right, strike, version } = seriesOf(row);
  const { long, short, net } = quantityOf(row, twoSided);
  return {
    account: row.account ?? null,
    permanentId,
    venue,
    code: code?.toUpperCase(),
    expiry,
    expiryMonth,
    right,
    strike,
    version,
    isin: row.isin,
    lotSize: row.lotSize,
    kind: row.kind,
    row: number,
    laterRows: undefined,
    long,
    short,
    net,
  };
}

function seriesFault(row: Row, hasAccounts: boolean): Fault | undefined {
  const { permanentId, code, expiry, right, strike } = { ...seriesOf(row), expiry: row.expiry };
  if (hasAccounts && row.account === undefined) return ['account', 'A value is needed.'];
  if (permanentId !== undefined) return undefined;
  if (code === undefined) return ['code', 'A value is needed.'];
  if (expiry === undefined) return ['expiry', 'A value is needed.'];
  if (right && strike === undefined) return ['strike', 'An option needs a strike.'];
  if (!right && strike !== undefined) return ['right', 'A row with a strike needs a right: call or put.'];
  return undefined;
}

function quantityFault(row: Row, twoSided: boolean, sided: boolean): Fault | undefined {
  const { long, short, net, side } = row;
  for (const column of ['long', 'short', 'net'] as const) {
    if (Math.abs(row[column] ?? 0) > MAX_QUANTITY) return [column, `A position is at most ${MAX_QUANTITY} contracts.`];
    if (column !== 'net' && (row[column] ?? 0) < 0) return [column, `Write a ${column} position without a sign.`];
  }
  if (!twoSided) {
    if (net === undefined) return ['net', 'A value is needed.'];
    if (sided && net !== 0 && !side) return ['side', 'A value is needed.'];
    return side === 'LONG' && net < 0 ? ['net', 'A long position cannot be negative.'] : undefined;
  }
  if (long === undefined && short === undefined) return ['long', 'A long or a short is needed. Write 0 for none.'];
  const difference = (long ?? 0) - (short ?? 0);
  return net === undefined || net === difference ? undefined : ['net', `Long less short is ${difference}.`];
}

function quantityOf({ long = 0, short = 0, net = 0, side }: Row, twoSided: boolean): Quantity {
  if (twoSided) return { long, short, net: long - short };
  // One row of a side may be a net position or half of a gross one, so only the net is certain.
  return { long: null, short: null, net: side === 'SHORT' ? 0 - Math.abs(net) : net };
}

function plus(a: Quantity, b: Quantity): Quantity {
  const add = (x: number | null, y: number | null): number | null => (x === null || y === null ? null : x + y);
  return { long: add(a.long, b.long), short: add(a.short, b.short), net: a.net + b.net };
}
