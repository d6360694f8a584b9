import { expect, test } from 'vitest';
import { addDays, parseDate } from '../../src/domain/business-date.js';
import { CUM, DIVIDEND, EX, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();

test('an instrument lists its actions, and multiplies the ratios of those that stand', async () => {
  const co = await listCompany(desk, 'TL');
  await desk.apply(co.notice(split('1', '5')));
  await desk.apply(co.notice({ ...split('1', '5'), noticeRef: 'TL-EUREX', venue: 'EUREX' }));
  await desk.apply(co.notice({ ...DIVIDEND, noticeRef: 'TL-2', effectiveDate: '2024-04-03' }));
  const id = await desk.apply(co.notice({ ...split('1', '2'), noticeRef: 'TL-3', effectiveDate: '2024-05-03' }));
  await desk.must('corporateActionReverse', { id, reason: 'Illustrative' });

  const selection = `actions { noticeRef status }
    both: cumulativeRatio(from: "${CUM}") first: cumulativeRatio(from: "${CUM}", to: "${EX}")
    second: cumulativeRatio(from: "${EX}") atEurex: cumulativeRatio(from: "${CUM}", venue: EUREX)`;
  expect(await desk.query('instrument', { isin: co.isin }, selection)).toEqual({
    actions: [
      { noticeRef: 'N-TL', status: 'APPLIED' },
      { noticeRef: 'TL-EUREX', status: 'APPLIED' },
      { noticeRef: 'TL-2', status: 'APPLIED' },
      { noticeRef: 'TL-3', status: 'REVERSED' },
    ],
    // 0.2 x 0.95: the split counts once, though two venues gave notice of it.
    both: '0.19',
    first: '0.2',
    second: '0.95',
    atEurex: '0.2',
  });
});

test('an event for which two venues went ex on different days is not counted twice', async () => {
  const co = await listCompany(desk, 'TD');
  await desk.apply(co.notice(split('1', '5')));
  await desk.apply(
    co.notice({ ...split('1', '5'), noticeRef: 'TD-EUREX', venue: 'EUREX', effectiveDate: addDays(parseDate(EX), 1) }),
  );

  const ratio = (venue = '') => desk.query('instrument', { isin: co.isin }, `cumulativeRatio(from: "${CUM}" ${venue})`);
  await expect(ratio()).rejects.toThrow('Name a venue');
  expect(await ratio('venue: EUREX')).toEqual({ cumulativeRatio: '0.2' });
});

test('an action shows each amendment, and who did what and when', async () => {
  const co = await listCompany(desk, 'EV');
  const operator = await desk.as('OPERATOR');
  const notice = (cumPrice?: string) => co.notice({ ...DIVIDEND, cumPrice });
  const id = await operator.announce(notice());
  await operator.must('corporateActionAmend', { id, input: notice('10') });
  await operator.must('corporateActionApply', { id });
  await operator.must('corporateActionCorrect', { id, input: notice('20'), reason: 'Wrong close' });
  await operator.must('corporateActionReverse', { id, reason: 'Withdrawn' });

  const selection = 'events { kind details { cumPrice } adjustment { ratio } transaction { actor reason recordedAt } }';
  const { events } = await desk.query('corporateAction', { id }, selection);
  expect(
    events.map((e: any) => [
      e.kind,
      e.details.cumPrice,
      e.adjustment?.ratio,
      e.transaction.actor,
      e.transaction.reason,
    ]),
  ).toEqual([
    ['ANNOUNCED', null, undefined, 'OPERATOR', null],
    ['AMENDED', '10', undefined, 'OPERATOR', null],
    ['APPLIED', '10', '0.95', 'OPERATOR', null],
    ['CORRECTED', '20', '0.975', 'OPERATOR', 'Wrong close'],
    ['REVERSED', '20', '0.975', 'OPERATOR', 'Withdrawn'],
  ]);
  const then = await desk.query(
    'corporateAction',
    { id, knownAt: events[2].transaction.recordedAt },
    'status adjustment { ratio }',
  );
  expect(then).toEqual({ status: 'APPLIED', adjustment: { ratio: '0.95' } });
});
