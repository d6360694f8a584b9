import { distinct } from '../../domain/collections.js';
import { refuse } from '../../domain/refusal.js';
import { listSome, quote } from '../../domain/text.js';
import type { ByteSource } from '../../files/encoding.js';
import type { TableOptions } from '../../files/tables/options.js';
import { refuseAt } from '../../files/tables/problems.js';
import { type Caller, isStaff } from '../../ledger/core/caller.js';
import type { Ledger } from '../../ledger/ledger.js';
import { ACCOUNTS, CONTRACTS, MOMENT } from '../filters.js';
import { type Filters, openSelection, type Selection } from '../selection.js';
import { findBreaks } from './breaks.js';
import { readHoldings } from './holdings.js';
import { type PositionFile, readPositionFile } from './position-file.js';
import type { PagedReconciliation } from '../../report/reconciliation.js';

export const RECONCILE_FILTERS = [...MOMENT, ...ACCOUNTS, ...CONTRACTS] as const;

/** Checks the filters and fixes the moment. It needs no file, so it can run before an upload. */
export async function openReconciliation(ledger: Ledger, caller: Caller, filters: Filters): Promise<Selection> {
  if (filters.asOf === undefined) refuse('INVALID', 'Give asOf: the day whose close the file shows.', ['asOf']);
  return openSelection(ledger, caller, filters);
}

/** Compares a member's own position file with the ledger at the close of a day. Writes nothing. */
export async function reconcileFile(
  selection: Selection,
  source: ByteSource,
  options: TableOptions = {},
): Promise<PagedReconciliation> {
  const { asOf } = selection.view;
  const file = await readPositionFile(selection.view, source, options);
  const members = membersOf(selection, file);
  checkMemberColumn(file, members);
  const holders = selection.holders.account === undefined ? members.map((member) => ({ member })) : [selection.holders];
  const holdings = await readHoldings(selection, holders, file.hasAccounts);

  const warnings = [...file.warnings, ...otherOwners(selection, file)];
  const otherDays = [...file.dates].filter((date) => date !== asOf);
  if (otherDays.length > 0) warnings.push(`The file is dated ${listSome(otherDays)}, but was compared with ${asOf}.`);
  if (!file.hasAccounts && selection.holders.account === undefined) {
    warnings.push("The file has no account column, so it was compared with the member's totals.");
  }
  const found = findBreaks(selection, holders, file.claims, holdings);
  return { asOf, members, rows: file.rowCount, ...found, warnings: [...warnings, ...found.warnings] };
}

/** The accounts decide whose rows they are, so a member column that says otherwise is only pointed out. */
function otherOwners({ accounts }: Selection, file: PositionFile): string[] {
  const ownerOf = new Map(Array.from(accounts.values(), ({ code, member }) => [code, member]));
  const others = file.owners.flatMap(({ account, member, row }) => {
    const owner = ownerOf.get(account);
    return owner && owner !== member
      ? `${quote(account)} is of ${quote(owner)}, not ${quote(member)} (row ${row})`
      : [];
  });
  return others.length > 0 ? [`The column member differs from the ledger: ${listSome(others)}.`] : [];
}

/** Whose book it is. Staff who name no member mean those that the file names, with all their accounts. */
function membersOf({ view, holders, accounts }: Selection, file: PositionFile): string[] {
  if (holders.member !== undefined) return [holders.member];
  const all = [...accounts.values()];
  if (!isStaff(view.caller) || holders.account !== undefined) return distinct(all.map(({ member }) => member));
  const codes = new Set(file.claims.map(({ account }) => account));
  const named = all.filter(({ code, member }) => codes.has(code) || (member !== null && file.members.has(member)));
  const members = distinct(named.map(({ member }) => member));
  if (members.length === 0 || (members.length > 1 && !file.hasAccounts)) {
    refuse('INVALID', 'The file does not show whose positions it holds. Name the member.', ['member']);
  }
  return members;
}

/** Without accounts, nothing else keeps another member's rows from being added to this one's. */
function checkMemberColumn(file: PositionFile, members: readonly string[]): void {
  if (file.hasAccounts) return;
  for (const [value, row] of file.members) {
    if (members.includes(value)) continue;
    const compared = listSome(members.map(quote));
    const advice = 'Remove its rows or, if it is your own name for that member, give --ignore-columns member.';
    refuseAt({ row, column: 'member', value }, `${quote(value)} is not the member compared, ${compared}. ${advice}`);
  }
}
