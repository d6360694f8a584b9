import type { Command } from 'commander';
import { nameRef } from '../../domain/market.js';
import { asChange } from '../change/change.js';
import { withRestate } from '../change/consent.js';
import {
  amendmentLines,
  namedSeries,
  type Reasoned,
  type SeriesFlags,
  withReason,
  withSeries,
} from '../change/options.js';
import { dateArgument, decimalArgument, oneOf } from '../client/arguments.js';

type Options = SeriesFlags & Reasoned;
type Amendment = Partial<Record<'newExpiry' | 'newRight' | 'newStrike' | 'lotSize' | 'listedOn', string>>;

export function addSeriesCommand(program: Command): void {
  const parent = program.command('series').description('amend or cancel a listing');
  const amend = withSeries(parent.command('amend').description('change the terms that a series was listed with'))
    .option('--new-expiry <date>', 'the right expiry day', dateArgument)
    .option('--new-right <right>', 'call or put', oneOf('CALL', 'PUT'))
    .option('--new-strike <price>', 'the strike as listed, before any action', decimalArgument)
    .option('--lot-size <shares>', 'the lot as listed, before any action', decimalArgument)
    .option('--listed-on <date>', 'the first trading day', dateArgument);
  asChange(
    withRestate(withReason(amend)),
    ['series amend --venue eurex --code ALF6 --expiry 2025-06-20 --lot-size 10 --reason "Listed with 100" --restate'],
    (options: Options & Amendment) => {
      const { newExpiry, newRight, newStrike, lotSize, listedOn } = options;
      const series = namedSeries(options);
      return {
        deed: `amend the listing of ${nameRef(series)}`,
        details: amendmentLines({ newExpiry, newRight, newStrike, lotSize, listedOn }),
        mutation: 'seriesAmend',
        args: {
          series: ['SeriesRef!', series],
          input: ['SeriesAmendment!', { expiry: newExpiry, right: newRight, strike: newStrike, lotSize, listedOn }],
          reason: ['String!', options.reason],
        },
      };
    },
  );

  const cancel = parent.command('cancel').description('take back a listing in which nothing stands');
  asChange(
    withRestate(withReason(withSeries(cancel))),
    ['series cancel --permanent-id 7 --reason "Never listed"'],
    (options: Options) => {
      const series = namedSeries(options);
      return {
        deed: `cancel the listing of ${nameRef(series)}`,
        mutation: 'seriesCancel',
        args: { series: ['SeriesRef!', series], reason: ['String!', options.reason] },
      };
    },
  );
}
