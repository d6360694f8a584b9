// Changes of position that are not trades.
import { type DecimalText, parseDecimal } from '../../domain/decimal.js';
import type { Isin } from '../../domain/isin.js';
import { checkEach, refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import {
  date,
  expected,
  figure,
  isin,
  optional,
  required,
  text,
  textAs,
  whole,
  yesOrNo,
} from '../../files/tables/columns.js';
import { seriesColumns, seriesOf } from '../../files/tables/series-columns.js';
import { postExercises } from '../../ledger/commands/post-exercises.js';
import { transferPositions, type TransferInput } from '../../ledger/commands/transfer-positions.js';
import { importKind } from './import-kind.js';

const { version, permanentId, ...terms } = seriesColumns;
/** Positions are checked after each batch, so earlier days go first. A day keeps the file's order. */
const byDay = { columns: ['date'], of: (row: { date: string }): string => row.date };

export const transfers = importKind({
  columns: {
    reference: required(text, 'ref', 'transfer id', 'transfer ref', 'transfer reference'),
    date: required(date, 'transfer date'),
    from: required(text, 'from account'),
    to: required(text, 'to account'),
    ...terms,
    // Two empty cells move the whole position, which a heading that was not understood must never do.
    long: expected(whole, 'long quantity', 'long qty'),
    short: expected(whole, 'short quantity', 'short qty'),
    price: optional(figure, 'transfer price'),
    wholeAccount: optional(yesOrNo),
    version,
    permanentId,
  },
  options: ['restate'],
  unit: 'transfers',
  stage: byDay,
  book: (tx, rows) =>
    transferPositions(
      tx,
      checkEach(rows, (row, index): TransferInput => {
        const { reference, date, from, to, long, short, price, wholeAccount = false } = row;
        const series = seriesOf(row);
        const named = Object.values(series).some((value) => value !== undefined);
        if (named === wholeAccount) {
          const message = named
            ? 'The row names a series and also the whole account. Keep one of them.'
            : 'The row names no series. Name one or, to move every position, write yes under whole_account.';
          refuse('INVALID', message, ['input', index, 'wholeAccount']);
        }
        return { reference, date, from, to, long, short, price, series: named ? series : undefined };
      }),
    ),
});

const priceList = textAs((list): { isin: Isin; price: DecimalText }[] =>
  list.split(/[;|\n]/).map((pair) => {
    const [, share, price] = /^([^=]+)=\s*(\d+(?:\.\d+)?)\s*$/.exec(pair) ?? [];
    if (!share || !price)
      refuse('INVALID', `Write ${quote(pair)} as ISIN=PRICE with a decimal point, and ; between two.`);
    return { isin: isin.finish(share), price: parseDecimal(price) };
  }),
);

export const exercises = importKind({
  columns: {
    reference: required(text, 'ref', 'exercise id', 'exercise ref', 'exercise reference'),
    date: required(date, 'exercise date'),
    ...terms,
    // An empty cell is the clearing house. A missing column is more likely a heading that was not understood.
    holder: expected(text, 'holder account'),
    writer: expected(text, 'writer account'),
    quantity: required(whole, 'qty', 'lots', 'contracts'),
    sharePrice: optional(figure, 'underlying price'),
    componentPrices: optional(priceList),
    version,
    permanentId,
  },
  options: ['restate'],
  unit: 'exercises',
  stage: byDay,
  book: (tx, rows) =>
    postExercises(
      tx,
      rows.map((row) => ({ ...row, series: seriesOf(row) })),
    ),
});
