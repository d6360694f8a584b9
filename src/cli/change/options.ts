// Options that several changing commands share.
import type { Command } from 'commander';
import { termsOfSymbol } from '../../adjustment/osi-symbols.js';
import { withoutAbsent } from '../../domain/collections.js';
import type { SeriesRef } from '../../domain/market.js';
import { flagOf } from '../../import-export/parameters.js';
import { errorSummary } from '../../runtime/startup-error.js';
import {
  dateArgument,
  decimalArgument,
  oneOf,
  osiSymbolArgument,
  venueArgument,
  wholeArgument,
} from '../client/arguments.js';
import { usageError } from '../client/cli-error.js';

export interface Reasoned {
  reason: string;
}

export function withReason(command: Command): Command {
  return command.requiredOption('--reason <text>', 'why, for the record');
}

export function withDate(command: Command): Command {
  return command.requiredOption('--date <date>', 'the business day, as YYYY-MM-DD', dateArgument);
}

export function withVenue(command: Command): Command {
  return command.requiredOption('--venue <venue>', 'such as euronext-amsterdam', venueArgument);
}

/** The program's own --version is taken. */
export type SeriesFlags = Omit<SeriesRef, 'version' | 'expiryMonth'> & { seriesVersion?: number; osiSymbol?: string };

export function withSeries(command: Command): Command {
  return command
    .option('--venue <venue>', "the series' venue, such as euronext-amsterdam", venueArgument)
    .option('--code <code>', 'its contract')
    .option('--expiry <date>', 'its expiry day', dateArgument)
    .option('--right <right>', 'call or put, for an option', oneOf('CALL', 'PUT'))
    .option('--strike <price>', 'its strike, for an option', decimalArgument)
    .option('--osi-symbol <symbol>', 'an option by its OSI symbol, in place of those terms', osiSymbolArgument)
    .option('--series-version <number>', 'where two series share those terms', wholeArgument)
    .option('--permanent-id <id>', 'the series by its id, in place of its terms');
}

/** The series that the flags name, if any of them is given. */
export function seriesIfNamed(flags: SeriesFlags): SeriesRef | undefined {
  const { permanentId, venue, code, expiry, right, strike, seriesVersion: version } = flags;
  const series = withoutAbsent({ permanentId, venue, code, expiry, right, strike, version });
  if (flags.osiSymbol === undefined) return Object.keys(series).length > 0 ? series : undefined;
  try {
    return { ...series, ...termsOfSymbol(flags.osiSymbol, series) };
  } catch (error) {
    throw usageError(errorSummary(error));
  }
}

export function namedSeries(flags: SeriesFlags): SeriesRef {
  const series = seriesIfNamed(flags);
  if (series && (series.permanentId !== undefined || (series.venue && series.code && series.expiry))) return series;
  throw usageError(
    'Name the series by --venue, --code and --expiry, with --right and --strike for an option, or by --permanent-id or --osi-symbol.',
  );
}

/** A line for each of an amendment's options that was given, of which there must be one. */
export function amendmentLines(fields: object): string[] {
  const given = withoutAbsent(fields);
  const details = Object.entries(given).map(([name, value]) => `${flagOf(name).slice(2)}: ${String(value)}`);
  if (details.length === 0) throw usageError(`Say what to change: ${Object.keys(fields).map(flagOf).join(', ')}.`);
  return details;
}
