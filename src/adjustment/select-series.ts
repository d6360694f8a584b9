import { groupBy } from '../domain/collections.js';
import type { DecimalText } from '../domain/decimal.js';
import { fitsPattern, type MatchableSeries, nameRef, nameSeries } from '../domain/market.js';
import { checkEach, type Field, refuse } from '../domain/refusal.js';
import { type ContractInstruction, type Figure, FIGURES, type PublishedRow, type SeriesSelector } from './action.js';

export type Figures = Partial<Record<Figure, DecimalText>>;

/** Finds the series that a row of an exchange's table is about. */
export function seriesSelector<S extends MatchableSeries>(
  series: readonly S[],
  instructions: readonly ContractInstruction[] = [],
): (row: SeriesSelector) => S[] {
  const oldCodes = new Map(instructions.map(({ code, adjustedCode }) => [adjustedCode, code]));
  const byId = groupBy(series, ({ id }) => String(id));
  const byStrike = groupBy(series, ({ strike }) => strike);
  return (row) => {
    const { permanentId, strike, code } = row;
    const pattern = { ...row, code: code && (oldCodes.get(code) ?? code) };
    const candidates = permanentId ? byId.get(permanentId) : strike ? byStrike.get(strike) : series;
    return (candidates ?? []).filter((one) => fitsPattern(pattern, one));
  };
}

/** The figures that rows give each series. A row that fits none, or contradicts another, is refused. */
export function figuresBySeries(
  rows: readonly PublishedRow[],
  select: (row: SeriesSelector) => MatchableSeries[],
  path: Field,
): Map<number, Figures> {
  const figures = new Map<number, Figures>();
  checkEach(rows, (row, index) => {
    const selected = select(row);
    if (selected.length === 0) {
      const message = `No series of this action is ${nameRef(row)}. Name series by their terms before it.`;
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
