import { termsOfSymbol, usesOsiSymbols } from '../../adjustment/osi-symbols.js';
import { rulebooks } from '../../adjustment/rulebooks/index.js';
import type { OptionRight, SeriesRef, Venue } from '../../domain/market.js';
import { isOsiSymbol, resemblesOsiSymbol } from '../../domain/osi.js';
import {
  type CellType,
  type Column,
  type Expiry,
  expiry,
  figure,
  oneOf,
  optional,
  text,
  textAs,
  type Values,
  whole,
} from './columns.js';

export const venue: CellType<Venue> = oneOf(
  'a venue',
  Object.fromEntries(rulebooks.map(({ venue, name, otherNames }) => [venue, [name, ...otherNames]])),
);

const rights = oneOf('a right', { CALL: ['C', 'calls'], PUT: ['P', 'puts'], FUTURE: ['F', 'FUT', 'futures'] });

/** A future has none, though files often say F. */
export const right: CellType<OptionRight | undefined> = textAs((name) => {
  const value = rights.finish(name);
  return value === 'FUTURE' ? undefined : value;
});

type Named = Omit<SeriesRef, 'expiry' | 'expiryMonth'> & { expiry?: Expiry; osiSymbol?: string };

function spell(symbol: string, row: Named): Named {
  const { venue, code, right, strike } = row;
  const terms = termsOfSymbol(symbol, { venue, code, right, strike, ...row.expiry });
  return { ...terms, expiry: { expiry: terms.expiry } };
}

/** A column headed "symbol" may hold either. Where a code could name no series, a mistyped symbol is called one. */
function spellCode(row: Named): Named | undefined {
  const { code = '', expiry } = row;
  const isSymbol = isOsiSymbol(code) || (!expiry && resemblesOsiSymbol(code));
  return isSymbol ? spell(code, { ...row, code: undefined }) : undefined;
}

const code: Column<string | undefined> = {
  ...optional(text, 'contract', 'contract code', 'symbol', 'product', 'class'),
  spellOut: spellCode,
};

/** Its cells never reach a row's values: the terms that they spell do. */
const osiSymbol: Column<string | undefined> = {
  ...optional(text, 'osi', 'osi code', 'osi key', 'occ symbol', 'occ code', 'option symbol'),
  alternative: true,
  spellOut(row: Named, warn) {
    const { osiSymbol: symbol = '', venue } = row;
    if (venue === undefined || usesOsiSymbols(venue) || isOsiSymbol(symbol)) {
      const spelled = spellCode(row);
      return spell(symbol, { ...row, ...spelled });
    }
    // Firms have option symbols of their own for other venues.
    warn(`The column of OSI symbols was not read in rows of ${venue}, which does not use them.`);
    return {};
  },
};

/** The columns that name a series: its terms, its OSI symbol or its permanent id, or several of them. */
export const seriesColumns = {
  venue: optional(venue, 'exchange', 'market', 'mic'),
  code,
  expiry: optional(expiry, 'expiry date', 'expiry month', 'expiration', 'expiration date', 'maturity'),
  right: optional(right, 'call put', 'put call', 'cp', 'pc', 'option type'),
  strike: optional(figure, 'strike price', 'exercise price'),
  version: optional(whole, 'series version'),
  permanentId: { ...optional(text, 'series id'), isName: (id: string): boolean => /^\d+$/.test(id) },
  osiSymbol,
};

/** A row's series, as the ledger's references name one. */
export function seriesOf(values: Values<typeof seriesColumns>): SeriesRef {
  const { permanentId, venue, code, expiry, right, version } = values;
  const strike = strikeOf(values);
  return { permanentId, venue, code, expiry: expiry?.expiry, expiryMonth: expiry?.expiryMonth, right, strike, version };
}

/** Many systems fill a future's strike with zero. */
export function strikeOf({
  right,
  strike,
}: Pick<Values<typeof seriesColumns>, 'right' | 'strike'>): SeriesRef['strike'] {
  return !right && strike === '0' ? undefined : strike;
}
