import type { Command } from 'commander';
import { withoutAbsent } from '../../domain/collections.js';
import { nameRef, type SeriesRef } from '../../domain/market.js';
import { quote } from '../../domain/text.js';
import { flagOf } from '../../import-export/parameters.js';
import { asChange, type Change } from '../change/change.js';
import { withRestate } from '../change/consent.js';
import {
  namedSeries,
  type Reasoned,
  type SeriesFlags,
  seriesIfNamed,
  withReason,
  withSeries,
} from '../change/options.js';
import type { Api } from '../client/api.js';
import { dateArgument, decimalArgument, oneOf, wholeArgument } from '../client/arguments.js';
import { refusal } from '../client/cli-error.js';
import { allPages, type Page, PAGE_INFO } from '../../report/plan/pages.js';
import { addCancel } from './cancel.js';

type Figures = Partial<Record<'date' | 'buyer' | 'seller' | 'buyerEffect' | 'sellerEffect' | 'price', string>> & {
  quantity?: number;
};

type Trade = Omit<Figures, 'buyer' | 'seller'> &
  Record<'buyer' | 'seller', { code: string } | null> & { cancelled: boolean; series: SeriesRef };

export function addTradeCommand(program: Command): void {
  const trade = program.command('trade').description('cancel or correct a trade');
  addCancel(trade, 'trade', 'tradeCancel', 'T1');

  const effect = oneOf('OPEN', 'CLOSE', 'CLOSE_THEN_OPEN');
  const correct = trade
    .command('correct')
    .description('change what the flags name and keep the rest; a cancelled trade stands again')
    .argument('<reference>', "the trade's reference")
    .option('--date <date>', 'the trade date', dateArgument)
    .option('--buyer <account>', 'CCP for the clearing house')
    .option('--seller <account>', 'CCP for the clearing house')
    .option('--buyer-effect <effect>', 'open, close or close-then-open', effect)
    .option('--seller-effect <effect>', 'open, close or close-then-open', effect)
    .option('--quantity <contracts>', 'from 1', wholeArgument)
    .option('--price <price>', 'per share', decimalArgument);
  asChange(
    withRestate(withReason(withSeries(correct))),
    ['trade correct T1 --quantity 4 --reason "Typed 40"', 'trade correct T1 --strike 22 --reason "Wrong series"'],
    correction,
  );
}

async function correction(
  options: Figures & SeriesFlags & Reasoned,
  [reference = '']: string[],
  api: Api,
): Promise<Change> {
  const { cancelled, series: recorded, buyer: bought, seller: sold, ...rest } = await lastVersion(api, reference);
  const old: Figures = { ...rest, buyer: bought?.code, seller: sold?.code };
  const { date, buyer, seller, buyerEffect, sellerEffect, quantity, price } = options;
  const given = withoutAbsent({ date, buyer, seller, buyerEffect, sellerEffect, quantity, price });
  const details = Object.entries(given).map(
    ([name, value]) => `${flagOf(name).slice(2)}: ${old[name as keyof Figures] ?? 'none'} -> ${value}`,
  );

  const { permanentId, ...terms } = recorded;
  const named = seriesIfNamed(options);
  // A strike or an expiry alone is another series of the same contract.
  const whole = (options.permanentId ?? options.osiSymbol) !== undefined;
  const kept = whole ? {} : named?.code === undefined ? terms : { venue: terms.venue };
  const series = named ? namedSeries({ ...kept, ...options }) : { permanentId };
  if (named) details.push(`series: ${nameRef(terms)} -> ${nameRef(series)}`);
  if (cancelled) details.push('It was cancelled, and will stand again.');

  const { date: tradeDate, ...figures } = { ...old, ...given };
  return {
    deed: `correct the trade ${quote(reference)}`,
    details,
    mutation: 'tradeCorrect',
    args: { input: ['TradeInput!', { reference, tradeDate, series, ...figures }], reason: ['String!', options.reason] },
  };
}

async function lastVersion(api: Api, reference: string): Promise<Trade> {
  const query = `query ($reference: String!, $after: String) {
    trades(filter: { reference: $reference }, after: $after) {
      nodes {
        date: tradeDate buyer { code } seller { code } buyerEffect sellerEffect quantity price cancelled
        series { permanentId venue code expiry right strike }
      }
      ${PAGE_INFO}
    }
  }`;
  const versions = await allPages(
    async (after) => (await api.graphql<{ trades: Page<Trade> }>(query, { reference, after })).trades,
  );
  const last = versions.at(-1);
  if (!last) throw refusal('NOT_FOUND', `There is no trade ${quote(reference)}.`);
  return withoutAbsent(last);
}
