import { sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import type { DecimalText } from '../../domain/decimal.js';
import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { type SeenPage, type PageRequest, pageOfRows } from '../core/page.js';
import { onDay, type Seen, seen, type View } from '../core/view.js';
import { findMember, findMemberByCode, type Member } from '../reference/members.js';
import { entriesMatching } from './journal.js';
import type { EntryCause } from './post-entries.js';
import type { Holding } from './scope.js';

export interface Statement {
  member: Member;
  from: BusinessDate;
  to: BusinessDate;
}

/** What one cause did to one position over a period. A sum of many entries may not fit an Int. */
export interface MovementTotal extends Holding {
  cause: EntryCause;
  long: DecimalText;
  short: DecimalText;
}

/** A member may leave its own code out. */
export async function openStatement(
  view: View,
  code: string | undefined,
  from: BusinessDate,
  to: BusinessDate,
): Promise<Seen<Statement>> {
  if (to < from) refuse('INVALID', `The period ends on ${to}, before it starts on ${from}.`, ['to']);
  const own = view.caller.memberId ?? (code === undefined ? refuse('INVALID', 'Name the member.', ['member']) : -1);
  const member = await (code === undefined ? findMember(view, own) : findMemberByCode(view, code));
  if (!member) refuse('NOT_FOUND', `There is no member ${quote(code ?? '')}.`, ['member']);
  return seen(onDay(view, to), { member, from, to });
}

export function listMovements(
  { view, member, from, to }: Seen<Statement>,
  request: PageRequest,
): SeenPage<MovementTotal> {
  const key = { accountId: 'int', seriesId: 'int', cause: 'text' };
  return pageOfRows<MovementTotal>(view, request, 'movements', key, async (at) => {
    return sql`
      SELECT e.account_id, e.series_id, e.cause::text, sum(e.long) AS long, sum(e.short) AS short FROM position_entry e
      WHERE ${await entriesMatching(at, { member: member.code, from, to })} GROUP BY e.account_id, e.series_id, e.cause`;
  });
}
