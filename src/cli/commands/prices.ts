// One price or dividend at a time. Many come from a file, by import.
import type { Command } from 'commander';
import { nameRef } from '../../domain/market.js';
import { asChange } from '../change/change.js';
import { withRestate } from '../change/consent.js';
import { namedSeries, type SeriesFlags, withDate, withSeries } from '../change/options.js';
import { dateArgument, decimalArgument, isinArgument } from '../client/arguments.js';

export function addPriceCommand(program: Command): void {
  const record = program
    .command('price')
    .description('record or replace a settlement price')
    .command('record')
    .description("record a series' settlement price for a day, in place of any earlier one")
    .requiredOption('--price <price>', 'per share', decimalArgument);
  asChange(
    withRestate(withSeries(withDate(record))),
    ['price record --date 2025-03-05 --venue eurex --code ALF6 --expiry 2025-06-20 --price 20.10 --restate'],
    (options: SeriesFlags & Record<'date' | 'price', string>) => {
      const { date, price } = options;
      const series = namedSeries(options);
      return {
        deed: `record ${price} as the price of ${nameRef(series)} on ${date}`,
        mutation: 'settlementPricesRecord',
        args: { input: ['[SettlementPriceInput!]!', [{ series, date, price }]] },
      };
    },
  );
}

export function addSharePriceCommand(program: Command): void {
  const record = program
    .command('share-price')
    .description("record or replace a share's closing price")
    .command('record')
    .description("record a share's close for a day, by which its expiring options are exercised")
    .requiredOption('--isin <isin>', 'any ISIN that the share has had', isinArgument)
    .requiredOption('--price <price>', 'per share', decimalArgument)
    .requiredOption('--currency <code>', "that of the share's contracts, such as EUR");
  asChange(
    withRestate(withDate(record)),
    ['share-price record --isin XXEXAMPLE068 --date 2025-03-21 --price 12 --currency EUR'],
    (close: Record<'isin' | 'date' | 'price' | 'currency', string>) => ({
      deed: `record ${close.price} ${close.currency} as the price of ${close.isin} on ${close.date}`,
      mutation: 'sharePricesRecord',
      args: { input: ['[SharePriceInput!]!', [close]] },
    }),
  );
}

type Dividend = Record<'isin' | 'exDate' | 'amount' | 'currency', string> & { replace?: boolean };

export function addDividendCommand(program: Command): void {
  const record = program
    .command('dividend')
    .description('record or replace an ordinary dividend')
    .command('record')
    .description("record a share's ordinary dividend, on which its dividend futures settle")
    .requiredOption('--isin <isin>', 'any ISIN that the share has had', isinArgument)
    .requiredOption('--ex-date <date>', 'the first day without it', dateArgument)
    .requiredOption('--amount <amount>', 'per share, not adjusted for later actions', decimalArgument)
    .requiredOption('--currency <code>', 'such as EUR')
    .option('--replace', 'replace the amount that is recorded for that day');
  asChange(
    withRestate(record),
    ['dividend record --isin XXEXAMPLE050 --ex-date 2025-05-02 --amount 0.45 --currency EUR --replace --restate'],
    ({ replace, ...dividend }: Dividend) => ({
      deed: `record a dividend of ${dividend.amount} ${dividend.currency} on ${dividend.isin}, ex ${dividend.exDate}`,
      mutation: 'dividendsRecord',
      args: { input: ['[DividendInput!]!', [dividend]], replace: ['Boolean', replace] },
    }),
  );
}
