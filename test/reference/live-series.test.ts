import { expect, test } from 'vitest';
import { Refusal } from '../../src/domain/refusal.js';
import { rehearse } from '../../src/ledger/core/write.js';
import { lockLiveSeries } from '../../src/ledger/reference/live-series.js';
import { seriesResolver, SETTLED_FIELDS } from '../../src/ledger/reference/series-refs.js';
import { AMSTERDAM, CUM, DIVIDEND, EX, EXPIRY, listCompany, split } from '../support/company.js';
import { openDesk } from '../support/desk.js';
import { seededRandom } from '../support/random.js';

const WEEKLY = '2024-06-07';
const caller = { id: 'test', name: 'test', role: 'OPERATOR', memberId: null } as const;

/** One code at two venues, with each way in which terms come to name another series, several or none. */
async function openTangledMarket() {
  const desk = await openDesk();
  const halved = await listCompany(desk, 'X', { strikes: ['5', '10', '20'] });
  const future = await halved.listFuture('XF');
  await halved.list(halved.call('10', { expiry: WEEKLY }), halved.call('10', { right: 'PUT' }), {
    ...future,
    expiry: '2024-07-19',
  });
  await halved.list(halved.call('30'), halved.call('40'));
  await desk.must('seriesAmend', { series: halved.call('30'), input: { strike: '32' }, reason: 'Mistyped' });
  await desk.must('seriesCancel', { series: halved.call('40'), reason: 'Never listed' });
  await desk.apply(halved.notice(split('1', '2')));

  const versioned = await listCompany(desk, 'X', { venue: 'EUREX', strikes: ['10', '20'] });
  await versioned.post({}, { series: versioned.call('20') });
  await desk.apply(versioned.notice(split('1', '2')));
  await versioned.list(versioned.call('10', { listedOn: EX }));

  const reversed = await listCompany(desk, 'Y');
  await desk.must('corporateActionReverse', { id: await desk.apply(reversed.notice(DIVIDEND)), reason: 'Withdrawn' });

  const closed = await listCompany(desk, 'Z', { strikes: ['10', '20'] });
  await desk.apply(closed.notice({ type: 'CASH_OFFER', seriesOverrides: [{ code: 'Z', fairValue: '1' }] }));
  // Its code is free again.
  const { contract, call, list } = await listCompany(desk, 'W');
  await desk.must('contractCreate', { input: contract({ code: 'Z', listedOn: WEEKLY }) });
  await list(call('10', { code: 'Z', listedOn: WEEKLY }));
  return desk;
}

function outcomeOf(resolve: () => any) {
  try {
    const { id, venue, code, expiry, right, strike, version, settledTo } = resolve();
    return { id, venue, code, expiry, right, strike, version, settledTo };
  } catch (error) {
    if (error instanceof Refusal) return error.problems[0];
    throw error;
  }
}

test('a search by terms gives what the whole histories give, and the same refusals', async () => {
  const desk = await openTangledMarket();
  const { pick, chance, int } = seededRandom(1);
  const items: any[] = Array.from({ length: 6000 }, () => {
    const code = pick(['X', 'X', 'X', 'XF', 'Y', 'Z']);
    const series = {
      permanentId: chance(0.05) ? String(int(1, 20)) : undefined,
      venue: pick([AMSTERDAM, AMSTERDAM, 'EUREX']),
      code,
      ...pick([{ expiry: EXPIRY }, { expiry: WEEKLY }, { expiryMonth: '2024-06' }, { expiryMonth: '2024-07' }]),
      right: code === 'XF' ? undefined : pick(['CALL', 'CALL', 'CALL', 'PUT', undefined]),
      strike: code === 'XF' ? undefined : pick(['2.5', '5', '9.5', '10', '10', '10', '16', '20', '30', '32', '40']),
      version: chance(0.2) ? int(0, 1) : undefined,
    };
    return { series, date: pick(['2024-01-01', CUM, EX, WEEKLY, '2024-06-10', EXPIRY, '2024-06-24']) };
  });

  const [searched, read] = await rehearse(desk.server.ledger, caller, 'test', async (tx) => {
    const live = await lockLiveSeries(tx, 'SHARED', items, SETTLED_FIELDS);
    const resolver = await seriesResolver(
      tx,
      items.map(({ series }) => series),
    );
    return [
      items.map((_, index) => outcomeOf(() => live(index, [index]))),
      items.map(({ series, date }, index) => outcomeOf(() => resolver.live(series, date, [index]))),
    ];
  });
  expect(searched).toEqual(read);

  // The market is only a test if the references meet every answer.
  const messages = read.map((outcome: any) => outcome.message ?? 'found').join('\n');
  for (const answer of ['found', 'fits several', 'There is no', 'expired before', 'was closed out', 'listed later']) {
    expect(messages).toContain(answer);
  }
});
