// Changes of position that are not trades.
import type { Command } from 'commander';
import { nameRef } from '../../domain/market.js';
import { quote } from '../../domain/text.js';
import { asChange } from '../change/change.js';
import { withRestate } from '../change/consent.js';
import { namedSeries, type SeriesFlags, seriesIfNamed, withDate, withSeries } from '../change/options.js';
import { decimalArgument, repeated, wholeArgument } from '../client/arguments.js';
import { addCancel } from './cancel.js';

interface Transfer extends SeriesFlags, Record<'date' | 'from' | 'to', string> {
  long?: number;
  short?: number;
  price?: string;
}

interface Netting extends SeriesFlags, Record<'date' | 'account', string> {
  quantity: number;
}

export function addMovementCommands(program: Command): void {
  const transfer = program
    .command('transfer')
    .description('move a position to another account; with no series, the whole account')
    .argument('<reference>', 'a reference of your own')
    .requiredOption('--from <account>', 'the account that gives')
    .requiredOption('--to <account>', 'the account that receives, of any member')
    .option('--long <contracts>', 'with neither side given, the whole position moves', wholeArgument)
    .option('--short <contracts>', 'contracts of the short side', wholeArgument)
    .option('--price <price>', "futures; default: the price that the day's margin starts from", decimalArgument);
  asChange(
    withRestate(withSeries(withDate(transfer))),
    [
      'transfer M1 --date 2025-03-05 --from N1 --to N2 --permanent-id 7 --long 4',
      'transfer M2 --date 2025-03-05 --from N1 --to S1',
    ],
    (options: Transfer, [reference = '']) => {
      const { date, from, to, long, short, price } = options;
      const series = seriesIfNamed(options) && namedSeries(options);
      return {
        deed: `book the transfer ${quote(reference)}`,
        details: [`From ${from} to ${to} on ${date}: ${series ? nameRef(series) : 'the WHOLE account'}`],
        mutation: 'positionsTransfer',
        args: { input: ['[TransferInput!]!', [{ reference, date, from, to, series, long, short, price }]] },
      };
    },
  );

  const net = program
    .command('net')
    .description("close an account's long against its short in one series")
    .argument('<reference>', 'a reference of your own')
    .requiredOption('--account <account>', 'the account')
    .requiredOption('--quantity <contracts>', 'taken from each side', wholeArgument);
  asChange(
    withRestate(withSeries(withDate(net))),
    ['net M3 --date 2025-03-05 --account N1 --permanent-id 7 --quantity 2'],
    (options: Netting, [reference = '']) => {
      const { date, account, quantity } = options;
      return {
        deed: `book the netting ${quote(reference)}`,
        mutation: 'positionsNet',
        args: { input: ['[NettingInput!]!', [{ reference, date, account, series: namedSeries(options), quantity }]] },
      };
    },
  );

  const movement = program.command('movement').description('cancel a transfer or a netting');
  addCancel(movement, 'transfer or netting', 'movementCancel', 'M1').option(
    '--along-with <reference>',
    'another to cancel in the same step; may be repeated',
    repeated(String),
  );
}
