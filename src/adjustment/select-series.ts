import { groupBy } from '../domain/collections.js';
import type { DecimalText } from '../domain/decimal.js';
import { nameSeries } from '../domain/market.js';
import { checkEach, type Field, refuse } from '../domain/refusal.js';
import { type ContractInstruction, type Figure, FIGURES, type PublishedRow, type SeriesSelector } from './action.js';
import type { BookSeries } from './book.js';

export type Figures = Partial<Record<Figure, DecimalText>>;
type Selectable = Pick<BookSeries, 'id' | 'code' | 'expiry' | 'right' | 'strike' | 'version' | 'lotSize'>;

/** Finds the series that a row of an exchange's table is about. */
export function seriesSelector<S extends Selectable>(
  series: readonly S[],
  instructions: readonly ContractInstruction[] = [],
): (row: SeriesSelector) => S[] {
  const oldCodes = new Map(instructions.map(({ code, adjustedCode }) => [adjustedCode, code]));
  const byId = groupBy(series, ({ id }) => String(id));
  const byStrike = groupBy(series, ({ strike }) => strike);
  const fits = <T>(wanted: T | undefined, actual: T): boolean => wanted === undefined || wanted === actual;
  return (row) => {
    const code = row.code === undefined ? undefined : (oldCodes.get(row.code) ?? row.code);
    const candidates = row.permanentId ? byId.get(row.permanentId) : row.strike ? byStrike.get(row.strike) : series;
    return (candidates ?? []).filter(
      (one) =>
        fits(code, one.code) &&
        fits(row.expiry, one.expiry) &&
        fits(row.expiryMonth, one.expiry.slice(0, 7)) &&
        fits(row.right, one.right) &&
        fits(row.strike, one.strike) &&
        fits(row.version, one.version) &&
        fits(row.lotSize, one.lotSize),
    );
  };
}

export function nameSelector(row: SeriesSelector): string {
  const id = row.permanentId && `series ${row.permanentId}`;
  const version = row.version === undefined ? null : `version ${row.version}`;
  const lot = row.lotSize && `lot ${row.lotSize}`;
  const parts = [id, row.code, row.expiry ?? row.expiryMonth, row.right?.toLowerCase(), row.strike, version, lot];
  return parts.filter(Boolean).join(' ');
}

/** The figures that rows give each series. A row that fits none, or contradicts another, is refused. */
export function figuresBySeries(
  rows: readonly PublishedRow[],
  select: (row: SeriesSelector) => Selectable[],
  path: Field,
): Map<number, Figures> {
  const figures = new Map<number, Figures>();
  checkEach(rows, (row, index) => {
    const selected = select(row);
    if (selected.length === 0) {
      const message = `No series of this action is ${nameSelector(row)}. Name series by their terms before it.`;
      refuse('NOT_FOUND', message, [...path, index]);
    }
    for (const series of selected) {
      const known = figures.get(series.id) ?? {};
      for (const figure of FIGURES) {
        const value = row[figure];
        if (value === undefined) continue;
        if (known[figure] !== undefined && known[figure] !== value) {
          const message = `${nameSeries(series)} is given two values for ${figure}: ${known[figure]} and ${value}.`;
          refuse('CONFLICT', message, [...path, index, figure]);
        }
        known[figure] = value;
      }
      figures.set(series.id, known);
    }
  });
  return figures;
}
