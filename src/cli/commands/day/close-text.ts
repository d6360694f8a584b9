// What a day's close did or would do, as a client reads and shows it.
import { nameRef } from '../../../domain/market.js';
import { listSome } from '../../../domain/text.js';
import { counted } from '../../../report/wording.js';
import { DONE, type ResultText } from '../../change/change.js';
import { inCommandWords } from '../../client/advice.js';
import type { Abandonment } from './abandonments.js';

export interface Closed {
  changed: boolean;
  count: number;
  sharesClosed: number;
  marginDays: string[];
  exercised: string;
  assigned: string;
  seriesExpired: number;
  leftOut: { isin: string; name: string; reasons: string[] }[];
  warnings: string[];
}

export const CLOSE_TEXT: ResultText<Closed> = {
  fields: 'count sharesClosed marginDays exercised assigned seriesExpired leftOut { isin name reasons }',
  name: 'the close',
  details: formatWork,
  warnings: ownWarnings,
  outcome(closed, usual) {
    const outcome = closed.changed ? usual : 'Nothing was written.';
    if (closed.leftOut.length === 0) return outcome;
    return `${outcome === DONE ? 'The other shares are closed.' : outcome}\n\n${formatLeftOut(closed)}`;
  },
};

function formatWork({ sharesClosed, marginDays, exercised, assigned, seriesExpired, leftOut }: Closed): string[] {
  const left =
    leftOut.length > 0 ? [`Left out: ${listSome(leftOut.map(({ name, isin }) => `${name} (${isin})`))}`] : [];
  return [
    `Shares to close: ${sharesClosed}`,
    `Days to margin: ${listSome(marginDays) || 'none'}`,
    `Contracts to exercise: ${exercised}`,
    `Contracts to assign: ${assigned}`,
    `Series to expire: ${seriesExpired}`,
    ...left,
  ];
}

export function formatAbandoned({ account, quantity, series }: Abandonment): string {
  return `${account} abandons ${quantity} of ${nameRef(series)}`;
}

function formatLeftOut({ leftOut }: Closed): string {
  return [
    `Left out: ${counted(leftOut.length, 'share')}. Put this right, and close the day again.`,
    ...leftOut.flatMap(({ name, isin, reasons }) => [
      `  ${name} (${isin})`,
      ...reasons.map((reason) => `    ${inCommandWords(reason)}`),
    ]),
  ].join('\n');
}

/** Without those that only repeat a share that is left out. */
function ownWarnings({ warnings, leftOut }: Closed): string[] {
  return warnings.filter(
    (text) => !leftOut.some(({ name, isin }) => text.startsWith(`${name} (${isin}) is left out.`)),
  );
}
