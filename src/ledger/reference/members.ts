import { allOf, arrayOf, given, PREPARED, probe, select, selectInBulk, type Sql, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { groupBy, indexBy } from '../../domain/collections.js';
import { certain, type Field, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { isStaff, maySee, withinScope } from '../core/caller.js';
import { known, type Reader } from '../core/knowledge.js';
import { currentName } from '../core/names.js';
import { pageOfRows, type PageRequest, type SeenPage } from '../core/page.js';
import { remembered, type Soon, whenReady } from '../core/reference-cache.js';
import { batched, type View } from '../core/view.js';
import type { Write } from '../core/write.js';

/** The clearing house's account id. It takes the side that a trade leaves out, and rounding residues. */
export const HOUSE = 0;

export interface Member {
  id: number;
  code: string;
  name: string;
}

export interface Account {
  id: number;
  code: string;
  memberId: number | null;
  /** Its last day. Null while it is open. */
  closedOn: BusinessDate | null;
}

/** Of the account `a`. */
export function closedOn(reader: Reader): Sql {
  return sql`(SELECT k.closed_on FROM account_closure k WHERE k.account_id = a.id AND ${known(reader, 'k')} ORDER BY k.id DESC LIMIT 1)`;
}

export interface AccountFilter {
  member?: string;
  account?: string;
}

/**
 * The member scope: a condition on an account id column, or null where staff ask for every account. Another firm's
 * code matches nothing, exactly as an unknown code does.
 */
export function accountsInScope(
  view: Pick<View, 'caller'>,
  column: Sql,
  filter: AccountFilter = {},
  from?: number,
): Sql | null {
  if (isStaff(view.caller) && filter.member === undefined && filter.account === undefined) return null;
  const conditions = allOf(
    withinScope(view.caller, sql`a.member_id`),
    given(filter.account, (code) => sql`a.code = ${code}`),
    given(filter.member, (code) => sql`a.member_id = (SELECT id FROM member WHERE code = ${code})`),
    given(from, (id) => sql`a.id >= ${id}::int`),
  );
  return sql`${column} = ANY (ARRAY(SELECT a.id FROM account a WHERE ${conditions}))`;
}

/** The same for a record between two accounts, which either party may see. */
export function eitherInScope(view: View, one: Sql, other: Sql, filter: AccountFilter): Sql | null {
  return given(
    accountsInScope(view, one, filter),
    (first) => sql`(${first} OR ${accountsInScope(view, other, filter)})`,
  );
}

const loadAccounts = remembered(50_000, async (view, ids: readonly number[]) => {
  const query = sql`
    SELECT a.id, a.code, a.member_id, ${closedOn(view)} AS closed_on FROM account a WHERE a.id = ANY (${arrayOf(ids)}) AND (a.id = ${HOUSE} OR ${known(view, 'a')})`;
  return indexBy(await select<Account>(view.db, query), ({ id }) => id);
});

/** Undefined for an account outside the caller's scope. */
export function findAccount(view: View, id: number): Soon<Account | undefined> {
  return whenReady(loadAccounts(view, id), (account) =>
    account && maySee(view.caller, account.memberId) ? account : undefined,
  );
}

export function getAccount(view: View, id: number): Soon<Account> {
  return whenReady(findAccount(view, id), (account) => certain(account, 'an account within scope'));
}

export const accountsOfMember = batched(async (view, ids: readonly (number | null)[]) => {
  const visible = allOf(
    sql`a.member_id = ANY (${arrayOf(ids)})`,
    withinScope(view.caller, sql`a.member_id`),
    known(view, 'a'),
  );
  const query = sql`SELECT a.id, a.code, a.member_id, ${closedOn(view)} AS closed_on FROM account a WHERE ${visible} ORDER BY a.id`;
  return groupBy(await select<Account>(view.db, query), ({ memberId }) => memberId);
});

function members(view: View, condition?: Sql): Sql {
  const visible = allOf(condition, known(view, 'm'), withinScope(view.caller, sql`m.id`));
  return sql`SELECT m.id, m.code, ${currentName(view, 'member', 'm')} AS name FROM member m WHERE ${visible}`;
}

export const findMember = batched(async (view, ids: readonly number[]) =>
  indexBy(await select<Member>(view.db, members(view, sql`m.id = ANY (${arrayOf(ids)})`)), ({ id }) => id),
);

export async function findMemberByCode(view: View, code: string): Promise<Member | undefined> {
  return (await select<Member>(view.db, members(view, sql`m.code = ${code}`)))[0];
}

export function listMembers(view: View, request: PageRequest): SeenPage<Member> {
  return pageOfRows<Member>(view, request, 'members', { code: 'text' }, (at) => members(at));
}

/** An account as a write meets it. */
export interface Party {
  id: number;
  /** The last day on which an entry could change a later transfer from it, or leave it open when it closes. */
  settledTo: BusinessDate | null;
}

/** Looks up account codes for a write, and refuses one that is closed by then. A code left out is the clearing house. */
export async function accountResolver(
  tx: Write,
  codes: readonly (string | undefined)[],
): Promise<(code: string | undefined, date: BusinessDate, field: Field) => Party> {
  const byCode = sql`
    SELECT id, code, ${closedOn(tx)} AS closed_on, (SELECT max(date) - 1 FROM movement WHERE from_id = a.id) AS moved_after
    FROM account a WHERE code = wanted`;
  const accounts = await selectInBulk<Party & Pick<Account, 'code' | 'closedOn'>>(
    tx.db,
    { id: sql`a.id`, code: sql`a.code`, closedOn: sql`a.closed_on`, settledTo: sql`greatest(closed_on, moved_after)` },
    sql`${PREPARED} unnest(${arrayOf(new Set(codes), 'text')}) wanted, ${probe(byCode)} a`,
  );
  const found = indexBy(accounts, ({ code }) => code);
  return (code, date, field) => {
    if (code === undefined) return { id: HOUSE, settledTo: null };
    const account = found.get(code) ?? refuse('NOT_FOUND', `There is no account ${quote(code)}.`, field);
    if (account.closedOn !== null && date > account.closedOn) {
      const message = `The account ${quote(code)} was closed on ${account.closedOn}. Use another, or reopen it with memberAmend.`;
      refuse('CONFLICT', message, field);
    }
    return account;
  };
}
