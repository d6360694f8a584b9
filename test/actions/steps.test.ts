import { describe, expect, test } from 'vitest';
import { CUM, DIVIDEND, EX, listBusyCompany, listCompany, split } from '../support/company.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();
const planHashOf = async (id) => (await desk.query('corporateActionPreview', { id }, 'planHash')).planHash;

test('an action is announced with what is known, amended with the cum price, and applied once', async () => {
  const { notice, post, positions } = await listCompany(desk, 'STP');
  await post({});
  const id = await desk.announce(notice({ ...DIVIDEND, cumPrice: null }));
  expect(
    await desk.query('corporateActionPreview', { id }, 'adjustment { ratio } planHash userErrors { code }'),
  ).toEqual({
    adjustment: null,
    planHash: null,
    userErrors: [{ code: 'MISSING_PRICE' }],
  });
  await desk.must('corporateActionAmend', { id, input: notice(DIVIDEND) });
  expect(await desk.refusals('corporateActionAmend', { id, input: notice(DIVIDEND) })).toEqual([]);
  expect(await positions(EX, { member: 'A' })).toEqual(['A1 STP 10 x100 10/0']);

  const planHash = await planHashOf(id);
  await desk.must('corporateActionApply', { id, planHash });
  expect(await desk.refusals('corporateActionApply', { id, planHash })).toEqual([]);
  expect(await positions(EX, { member: 'A' })).toEqual(['A1 STP 9.5 x105 10/0']);
  expect(await desk.query('corporateAction', { id }, 'status events { kind details { cumPrice } }')).toEqual({
    status: 'APPLIED',
    events: [
      { kind: 'ANNOUNCED', details: { cumPrice: null } },
      { kind: 'AMENDED', details: { cumPrice: '10' } },
      { kind: 'APPLIED', details: { cumPrice: '10' } },
    ],
  });

  const applied = (verb) =>
    `N-STP (action ${id}, effective ${EX}) is applied, so it cannot be ${verb}. Correct or reverse it.`;
  expect(await desk.refusals('corporateActionCancel', { id })).toEqual([
    userError('CONFLICT', 'id', applied('cancelled')),
  ]);
  expect(await desk.refusals('corporateActionAmend', { id, input: notice(DIVIDEND) })).toEqual([
    userError('CONFLICT', 'id', applied('amended')),
  ]);
});

test('a cancelled action cannot be applied, and its event can be announced again', async () => {
  const { notice } = await listCompany(desk, 'CAN');
  const id = await desk.announce(notice(DIVIDEND));
  const { action } = await desk.must(
    'corporateActionCancel',
    { id, reason: 'Voted down' },
    'action { status outcome { ratio } }',
  );
  expect(action).toEqual({ status: 'CANCELLED', outcome: null });
  expect(await desk.refusals('corporateActionCancel', { id })).toEqual([]);
  expect(await desk.refusals('corporateActionApply', { id })).toEqual([
    userError(
      'CONFLICT',
      'id',
      `N-CAN (action ${id}, effective ${EX}) is cancelled, so it cannot be applied. Announce the event again.`,
    ),
  ]);
  expect(await desk.announce(notice(DIVIDEND))).not.toBe(id);
});

test('rivals that apply one action at once multiply positions once', async () => {
  const { notice, post, positions } = await listCompany(desk, 'RIV');
  await post({});
  const id = await desk.announce(notice(split('1', '2')));
  await Promise.all([1, 2, 3].map(() => desk.must('corporateActionApply', { id })));
  expect(await positions()).toEqual(['A1 RIV 5 x100 20/0', 'B1 RIV 5 x100 0/20']);
});

describe('a plan', () => {
  test.each([
    ['a trade', 'PA', (company) => company.post({ quantity: 1 })],
    [
      'a transfer between accounts',
      'PB',
      (company) => company.post({ buyer: 'A2', seller: 'A1', sellerEffect: 'CLOSE' }),
    ],
    ['a price', 'PC', (company) => company.price(company.call(), '2')],
    ['a listing', 'PD', (company) => company.list(company.call('11'))],
    [
      'an amendment',
      'PE',
      (company, id) =>
        desk.must('corporateActionAmend', { id, input: company.notice({ ...DIVIDEND, cumPrice: '11' }) }),
    ],
  ])('is stale after %s', async (_, code, change) => {
    const company = await listCompany(desk, code);
    await company.post({});
    const id = await desk.announce(company.notice(DIVIDEND));
    const planHash = await planHashOf(id);
    await change(company, id);
    expect(await desk.refusals('corporateActionApply', { id, planHash })).toEqual([
      userError(
        'STALE_PLAN',
        'planHash',
        `The details, series, prices or positions of N-${code} have changed since that preview. Preview it again.`,
      ),
    ]);
    await desk.must('corporateActionApply', { id, planHash: await planHashOf(id) });
  });

  test('stays fresh while another company trades', async () => {
    const id = await desk.announce((await listCompany(desk, 'PF')).notice(DIVIDEND));
    const planHash = await planHashOf(id);
    await (await listCompany(desk, 'PG')).post({});
    expect((await desk.attempt('corporateActionApply', { id, planHash })).userErrors).toEqual([]);
  });
});

describe('equalisation', () => {
  const book = async (actionId, amounts?) =>
    (await desk.must('equalisationBook', { actionId, amounts }, 'action { adjustment { pendingEqualisations } }'))
      .action.adjustment.pendingEqualisations;

  test('is pending where a price is missing, and is booked once when it comes', async () => {
    const { call, post, price, notice, cash } = await listCompany(desk, 'PEN', { strikes: ['10', '12'] });
    await post({}, { series: call('12'), buyer: 'C1', quantity: 3 });
    await price(call(), '2');
    const id = await desk.apply(notice(DIVIDEND));
    expect(await desk.withoutWriting(() => book(id))).toBe(1);
    expect(
      await desk.query('corporateAction', { id }, 'adjustment { members(member: "B") { pendingPositions cash } }'),
    ).toEqual({
      adjustment: { members: [{ pendingPositions: 1, cash: '-5.00' }] },
    });

    // 0.9 x -0.25 = -0.225, which is rounded to the cent for one contract before it is multiplied by three.
    await price(call('12'), '0.9');
    expect(await cash({ member: 'C' })).toEqual([]);
    expect([await book(id), await desk.withoutWriting(() => book(id))]).toEqual([0, 0]);
    expect(await cash()).toEqual([
      'A1 EQUALISATION 5.00 EUR',
      'B1 EQUALISATION -0.69 EUR',
      'B1 EQUALISATION -5.00 EUR',
      'C1 EQUALISATION 0.69 EUR',
    ]);
  });

  test('is booked from published amounts, on the net position of the last cum day', async () => {
    const { call, post, price, notice, cash } = await listCompany(desk, 'PUB');
    await post({}, { tradeDate: CUM, buyer: 'B1', seller: 'A1', quantity: 4 });
    const id = await desk.apply(notice(DIVIDEND));
    await post({ tradeDate: EX, series: call('9.5'), quantity: 100 });
    const amounts = (equalisation) => [{ code: 'PUB', strike: '10', equalisation }];
    expect(await book(id, amounts('-0.51'))).toBe(0);
    await price(call(), '2');
    await book(id);
    expect(await cash()).toEqual(['A1 EQUALISATION 3.06 EUR', 'B1 EQUALISATION -3.06 EUR']);
    expect(await desk.refusals('equalisationBook', { actionId: id, amounts: amounts('-0.52') })).toEqual([
      userError(
        'CONFLICT',
        'amounts',
        'PUB 2024-06-21 call 10 is booked at -0.51 a contract, not -0.52. To change it, correct the action with seriesOverrides.',
      ),
    ]);
  });

  test('at Eurex since November 2025 is rounded for each position, and the clearing house takes the residue', async () => {
    const { call, list, post, price, notice, cash } = await listCompany(desk, 'RES', { venue: 'EUREX', strikes: [] });
    const series = call('10', { expiry: '2026-06-19' });
    await list(series);
    await post({ series, quantity: 1 }, { series, buyer: 'C1', quantity: 1 });
    await price(series, '0.9', '2026-03-02');
    await desk.apply(notice({ ...DIVIDEND, effectiveDate: '2026-03-03' }));
    // Each long receives 0.225, rounded to 0.23; the short pays 2 x 0.225.
    expect(await cash()).toEqual([
      'A1 EQUALISATION 0.23 EUR',
      'B1 EQUALISATION -0.45 EUR',
      'C1 EQUALISATION 0.23 EUR',
      'CCP EQUALISATION -0.01 EUR',
    ]);
    await desk.expectIntact();
  });
});

test('an order already cancelled for a day after the action is cancelled by the action first', async () => {
  const { details, isin } = await listBusyCompany(desk, 'OC');
  await desk.must('ordersCancel', { references: ['OC-order'], date: '2024-03-08' });
  const id = await desk.apply(details);
  expect(await desk.all('orders', { filter: { isin } }, 'cancelledOn cancelledBy { id }')).toEqual([
    { cancelledOn: '2024-03-04', cancelledBy: { id } },
  ]);
});
