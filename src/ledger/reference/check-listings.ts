import { arrayOf, select, sql } from '../../database/sql.js';
import type { BusinessDate } from '../../domain/business-date.js';
import { checkPositive, checkWhole, type DecimalText } from '../../domain/decimal.js';
import { nameSeries, type OptionRight, type Venue } from '../../domain/market.js';
import { type Field, refuse } from '../../domain/refusal.js';
import { standing } from '../core/standing.js';
import type { Write } from '../core/write.js';
import type { Contract } from './contracts.js';
import { type Series, SERIES_COLUMNS, SERIES_TABLES } from './series.js';

export interface SeriesInput {
  venue: Venue;
  code: string;
  expiry: BusinessDate;
  right?: OptionRight;
  strike?: DecimalText;
  lotSize?: DecimalText;
  version?: number;
  lepo?: boolean;
  listedOn: BusinessDate;
}

/** One set of a series' terms, and the first day of the next. */
export type Existing = Series & { until: BusinessDate | null };
export type Dated = Pick<Existing, 'lotSize' | 'lepo' | 'validFrom' | 'until'>;

export function readExisting(tx: Write, inputs: readonly SeriesInput[]): Promise<Existing[]> {
  const codes = new Set(inputs.map(({ code }) => code));
  return select<Existing>(
    tx.db,
    sql`
      SELECT ${SERIES_COLUMNS}, (
        SELECT min(n.valid_from) FROM series_terms n
        WHERE n.series_id = s.id AND (n.valid_from, n.id) > (t.valid_from, t.id) AND ${standing(tx, 'series_terms', 'n')}) AS until
      FROM ${SERIES_TABLES}
      WHERE c.code = ANY (${arrayOf(codes, 'text')}) AND ${standing(tx, 'series_terms', 't')}
        AND t.expiry = ANY (${arrayOf(new Set(inputs.map(({ expiry }) => expiry)), 'date')})`,
  );
}

export function holdsOn({ validFrom, until }: Dated, date: BusinessDate): boolean {
  return validFrom <= date && (until === null || until > date);
}

export function checkSeries(input: SeriesInput, contract: Contract, at: (name: string) => Field): void {
  const { code, expiry, right, strike, lotSize, version, lepo, listedOn } = input;
  if (contract.kind === 'OPTION' && (!right || !strike)) {
    refuse('INVALID', `${code} is an option, so its series need a right and a strike.`, at(right ? 'strike' : 'right'));
  }
  if (contract.kind !== 'OPTION' && (right || strike)) {
    refuse('INVALID', `${code} is a future, so its series have no right or strike.`, at(right ? 'right' : 'strike'));
  }
  if (contract.kind !== 'OPTION' && lepo) refuse('INVALID', `${code} is a future, so it has no LEPO.`, at('lepo'));
  if (strike) checkPositive(strike, 'strike', at('strike'));
  if (lotSize) checkPositive(lotSize, 'lot', at('lotSize'));
  if (version !== undefined) checkWhole(version, 0, 999, 'version', at('version'));
  if (expiry < listedOn) refuse('INVALID', `The expiry ${expiry} is before the listing on ${listedOn}.`, at('expiry'));
}

export function findExisting(
  input: SeriesInput,
  siblings: readonly Existing[],
  at: (name: string) => Field,
): Existing | undefined {
  const alike = siblings.filter(
    ({ right, strike, version }) =>
      right === (input.right ?? null) && strike === (input.strike ?? null) && version === (input.version ?? 0),
  );
  const [found, ...others] = alike.filter((terms) => !terms.closedOut && holdsOn(terms, input.listedOn));
  if (others.length > 0) {
    const ids = [found, ...others].map((terms) => terms?.id).join(', ');
    refuse('AMBIGUOUS_SERIES', `${nameSeries(input)} is already listed as several series: ${ids}.`, at('strike'));
  }
  const later = alike.find((terms) => terms.validFrom > input.listedOn && terms.adjustmentId === null);
  // A series listed after an adjustment of its expiry is another series, even if it has the same terms.
  const adjustedBetween = siblings.some(
    ({ until }) => until && later && until > input.listedOn && until <= later.validFrom,
  );
  if (!found && later && !adjustedBetween) {
    const message = `${nameSeries(input)} is already listed from ${later.validFrom}, as series ${later.id}. Move that listing with seriesAmend.`;
    refuse('CONFLICT', message, at('listedOn'));
  }
  return found;
}

export function checkOpen(
  input: SeriesInput,
  contract: Contract,
  own: readonly Contract[],
  at: (name: string) => Field,
): void {
  // A contract entered as already closed takes its existing series, which state their own lot.
  const enteredClosed = own[0]?.adjustmentId === null && !own[0].openForNewSeries && input.lotSize !== undefined;
  if (!contract.openForNewSeries && !enteredClosed) {
    refuse(
      'CLOSED_FOR_NEW_SERIES',
      `${input.code} takes no new series. List it under the standard contract.`,
      at('code'),
    );
  }
}

export function checkNotRetired(input: SeriesInput, own: readonly Contract[], at: (name: string) => Field): void {
  const retired = own.find((terms) => terms.retired && terms.adjustmentId === null && terms.validFrom <= input.expiry);
  if (retired) {
    refuse(
      'CLOSED_FOR_NEW_SERIES',
      `${input.code} is retired from ${retired.validFrom}, before this expiry.`,
      at('expiry'),
    );
  }
}
