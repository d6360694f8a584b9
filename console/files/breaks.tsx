import type { ReactElement } from 'react';
import { Link } from 'wouter';
import { indexBy } from '../../src/domain/collections.js';
import { type Break, nameQuantity, type Quantity, type Reconciliation } from '../../src/report/reconciliation.js';
import { capitalised, words } from '../../src/report/wording.js';
import { positionAddress } from '../positions/links.js';
import { Facts, Tag } from '../ui/layout.js';
import { Message, Warnings } from '../ui/states.js';
import { Table } from '../ui/table.js';

function sides(quantity: Quantity | null): string {
  return quantity ? nameQuantity(quantity) : 'nothing';
}

function Explanation({ kind, explained, message, reasons }: Break): ReactElement {
  return (
    <>
      <div>
        <Tag tone={explained ? 'warning' : 'problem'}>{explained ? 'Explained' : 'Unexplained'}</Tag>{' '}
        <strong>{capitalised(words(kind))}</strong>
      </div>
      {message}
      {[...indexBy(reasons, ({ actionId }) => actionId).values()].map(({ actionId, noticeRef }) => (
        <div key={actionId}>
          <Link href={`/actions/${actionId}`}>Open {noticeRef}</Link>
        </div>
      ))}
    </>
  );
}

export function Breaks({
  reconciliation: { asOf, members, rows, matched, breaks, warnings },
  knownAt,
}: {
  reconciliation: Reconciliation;
  knownAt?: string;
}): ReactElement {
  return (
    <>
      <Facts
        facts={[
          ['Day', asOf],
          ['Members', members.join(', ')],
          ['Rows read', rows],
          ['Agree', matched],
          ['Breaks', breaks.length],
          ['Unexplained', breaks.filter(({ explained }) => !explained).length],
        ]}
      />
      <Warnings warnings={warnings} />
      {breaks.length === 0 && <Message kind="done" title="The file and the ledger agree." />}
      <Table
        label="Breaks"
        rows={breaks}
        columns={[
          { heading: 'Rows', cell: (one) => one.rows.join(', ') },
          {
            heading: 'Position',
            cell: ({ account, permanentId, series }) => (
              <>
                <div>{account}</div>
                {account && permanentId ? (
                  <Link href={positionAddress(account, permanentId, { asOf, knownAt })}>{series}</Link>
                ) : (
                  series
                )}
              </>
            ),
          },
          { heading: 'File', cell: ({ file }) => sides(file) },
          { heading: 'Ledger', cell: ({ ledger }) => sides(ledger) },
          { heading: 'Why', wraps: true, cell: (one) => <Explanation {...one} /> },
        ]}
      />
    </>
  );
}
