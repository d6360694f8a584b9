import type { ContractInstruction } from './action.js';
import type { Basis } from './arithmetic.js';
import type { Book, BookContract, BookSeries, SeriesTerms } from './book.js';
import { deliverableAfter, underlyingAfter } from './deliverable.js';
import type { SeriesPlan } from './plan.js';
import type { Figures } from './select-series.js';

/** One series, with all that bears on it. */
export interface Subject {
  basis: Basis;
  book: Book;
  isinChanges: boolean;
  contract: BookContract;
  instruction: ContractInstruction | undefined;
  contractHeld: boolean;
  series: BookSeries;
  /** The notice's own figures for it. */
  figures: Figures;
}

export type Outcome = Pick<SeriesPlan, 'treatment' | 'rule'> & Partial<SeriesPlan>;

export function sameTerms({ code, instrumentId, strike, lotSize, version, deliverable }: SeriesTerms): SeriesTerms {
  return { code, instrumentId, strike, lotSize, version, deliverable };
}

/** Its terms on the shares that it delivers afterwards, with every figure as it was. */
export function redesignated({ basis, book, series }: Subject): SeriesTerms {
  const instrumentId = underlyingAfter(basis, book, series.instrumentId);
  return { ...sameTerms(series), instrumentId, deliverable: deliverableAfter(basis, book, series.deliverable) };
}
