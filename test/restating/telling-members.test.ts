import { expect, test } from 'vitest';
import { now } from '../history/support.js';
import { connect } from '../subscriptions/socket.js';
import { FRI, linesOf, MON, openLedger, RESTATEMENT, split, THU, TUE, WED } from './support.js';

const { desk, share, newAccount } = await openLedger();
const [a, c] = [await desk.as('MEMBER', 'A'), await desk.as('MEMBER', 'C')];
const reason = 'Firm B complained';

test('a member lists what was restated since its statement, which knownAt still gives as it was sent', async () => {
  const co = share();
  const call = await co.option('TA', '10');
  const trade = await co.buy(call, 5);
  await co.buy(call, 2, { buyer: 'C1' });
  await co.exercise(call, 1, WED);
  const statement = (knownAt?: string) =>
    a.query(
      'statement',
      { from: FRI, to: THU, knownAt },
      'movements { nodes { cause long } } closingPositions { nodes { series { strike } long } } cash { amount }',
    );
  const [sent, since] = [await statement(), await now()];

  await desk.must('corporateActionApply', { id: await desk.announce(co.notice(split('1', '2'))), restate: true });
  await co.buy(call, 1, { tradeDate: THU });
  const between = await now();
  await desk.must('tradeCorrect', { input: { ...trade, quantity: 6 }, reason });

  expect(await statement(since)).toEqual(sent);
  expect(await statement()).toMatchObject({
    closingPositions: { nodes: [{ series: { strike: '5' }, long: 12 }] },
    cash: [{ amount: '-500.00' }],
  });

  const listed = (by: typeof a, args: object) =>
    by.all('restatements', { first: 1, ...args }, `${RESTATEMENT} transaction { command reason }`);
  const [applied, corrected, ...others] = await listed(a, { since });
  expect(others).toEqual([]);
  expect(linesOf(applied)).toEqual({
    positions: ['A1 03-05 TA 10 x100 5/0 > TA 5 x100 10/0'],
    cash: ['A1 03-06 STRIKE_PAYMENT 500.00 EUR'],
    deliveries: [],
  });
  expect(applied).toMatchObject({
    positionChanges: 1,
    cashChanges: 1,
    transaction: { command: 'corporateActionApply' },
  });
  expect(corrected).toMatchObject({ why: expect.stringMatching(/trade.*corrected/), transaction: { reason: null } });
  expect(JSON.stringify(corrected)).not.toMatch(/Firm B|B1/);

  expect(await listed(a, { since: between })).toEqual([corrected]);
  expect(await listed(a, { since, knownAt: between })).toEqual([applied]);
  expect((await listed(c, { since })).map(({ transaction }) => transaction.command)).toEqual(['corporateActionApply']);
  expect(await listed(a, { since, member: 'B' }).catch(() => [])).toEqual([]);
  expect(await desk.all('restatements', { since, account: 'C2' }, 'why')).toEqual([]);
  expect((await desk.all('restatements', { since }, 'transaction { reason }'))[1]).toEqual({ transaction: { reason } });
});

test("a subscription marks a restatement, also one of terms alone, and not the day's own work", async () => {
  const after = await desk.query('changeCursor');
  const co = share();
  const [call, future] = [await co.option('TS', '10'), await co.future('TS6')];
  await co.buy(call, 5);
  await co.buy(future, 2, { price: '10' });
  await co.margin(future, { [FRI]: '10.1' });
  await desk.must('settlementPricesRecord', { input: [{ series: future, date: FRI, price: '10.2' }], restate: true });
  await desk.must('seriesAmend', { series: call, input: { strike: '11' }, reason, restate: true });
  await co.buy(call, 1, { tradeDate: MON });
  await co.act({ ...split('1', '2'), effectiveDate: TUE });

  const query = `subscription { changes(after: "${after}") { transaction { command } restatement { ${RESTATEMENT} } } }`;
  const changes = await connect(desk.server.url, a.token).subscribe(query).take(7);
  const told = ({ transaction, restatement }) => [
    transaction.command,
    ...Object.values(restatement ? linesOf(restatement) : {}).flat(),
  ];
  expect(changes.map(told)).toEqual([
    ['tradesPost'],
    ['tradesPost'],
    ['variationMarginBook'],
    ['settlementPricesRecord', 'A1 03-01 VARIATION_MARGIN 20.00 EUR'],
    ['seriesAmend', 'A1 03-01 TS 10 x100 5/0 > TS 11 x100 5/0'],
    ['tradesPost'],
    ['corporateActionApply'],
  ]);
});

test("of transfers that are cancelled together, a member does not learn the others' references", async () => {
  const co = share();
  const series = await co.option('UN', '10');
  await co.buy(series, 5);
  const { member, account } = await newAccount();
  const onward = { reference: 'onward', from: 'C1', to: account };
  await co.must('positionsTransfer', co.transferOf(WED, { series, long: 5, reference: 'a-to-c' }));
  await co.must('positionsTransfer', co.transferOf(WED, { series, long: 5, ...onward }));
  await co.must('movementCancel', { reference: 'a-to-c', alongWith: ['onward'], reason });

  const last = await desk.as('MEMBER', member);
  const entries = await last.all('journalEntries', {}, 'transaction { command reference }');
  expect(entries).toContainEqual({ transaction: { command: 'movementCancel', reference: null } });
  expect(JSON.stringify(entries)).not.toContain('a-to-c');
});
