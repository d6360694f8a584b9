import { describe, expect, test } from 'vitest';
import { AMSTERDAM, CUM, DIVIDEND, EX, LISTED, listCompany, OSLO, split } from '../support/company.js';
import { isinOf } from '../support/desk.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();

describe('instruments', () => {
  test('one is found by either ISIN, and answers with that of the day', async () => {
    const { isin, newIsin, notice } = await listCompany(desk, 'ISN');
    await desk.apply(notice({ type: 'ISIN_CHANGE', newIsin }));
    const isinHistory = [
      { isin, validFrom: null, validTo: CUM },
      { isin: newIsin, validFrom: EX, validTo: null },
    ];
    const selection = 'isin isinHistory { isin validFrom validTo }';
    expect(await desk.query('instrument', { isin: newIsin, asOf: CUM }, selection)).toEqual({ isin, isinHistory });
    expect(await desk.query('instrument', { isin, asOf: EX }, selection)).toEqual({ isin: newIsin, isinHistory });
    expect(await desk.query('instrument', { isin: isinOf(9) }, 'isin')).toBeNull();
  });

  test('an ISIN that two venues change is changed once', async () => {
    const { isin, newIsin, notice, contract } = await listCompany(desk, 'TWO');
    await desk.must('contractCreate', { input: contract({ venue: 'EUREX' }) });
    for (const venue of [AMSTERDAM, 'EUREX']) await desk.apply(notice({ venue, type: 'ISIN_CHANGE', newIsin }));
    expect(await desk.query('instrument', { isin }, 'isinHistory { isin }')).toEqual({
      isinHistory: [{ isin }, { isin: newIsin }],
    });
  });

  test('a series that expired before an ISIN change keeps the ISIN that it had', async () => {
    const { isin, newIsin, notice, list, call } = await listCompany(desk, 'OLD');
    const series = call('10', { expiry: CUM });
    await list(series);
    await desk.apply(notice({ ...split('1', '2'), newIsin }));
    expect(await desk.query('seriesByRef', { series, asOf: EX }, 'isin strike history { isin }')).toEqual({
      isin,
      strike: '10',
      history: [{ isin }],
    });
  });

  test('creating one again changes nothing; its ISIN under another name is refused', async () => {
    const { isin } = await listCompany(desk, 'DUP');
    expect(await desk.refusals('instrumentCreate', { input: { isin, name: 'Illustrative DUP' } })).toEqual([]);
    expect(await desk.refusals('instrumentCreate', { input: { isin, name: 'Other' } })).toEqual([
      userError(
        'CONFLICT',
        'input.isin',
        `The ISIN ${isin} belongs to "Illustrative DUP". To rename that share, use instrumentAmend.`,
      ),
    ]);
  });

  test('an ISIN that an announced action will give to a share cannot start another instrument', async () => {
    const { newIsin, notice } = await listCompany(desk, 'RSV');
    const id = await desk.announce(notice({ type: 'ISIN_CHANGE', newIsin }));
    const input = { isin: newIsin, name: 'Other' };
    const message = `The ISIN ${newIsin} is announced for an existing share by N-RSV (action ${id}, effective ${EX}). Apply or cancel that first.`;
    expect(await desk.refusals('instrumentCreate', { input })).toEqual([userError('CONFLICT', 'input.isin', message)]);
    await desk.must('corporateActionCancel', { id });
    expect((await desk.must('instrumentCreate', { input }, 'instrument { isin name }')).instrument).toEqual(input);
  });
});

describe('contracts', async () => {
  const { contract } = await listCompany(desk, 'CON');

  test.each([
    [{ code: 'C1' }, { kind: 'OPTION', settlement: 'PHYSICAL', flex: false, strikeDecimals: 2 }],
    [
      { code: '2C', kind: 'DIVIDEND_FUTURE' },
      { kind: 'DIVIDEND_FUTURE', settlement: 'CASH', flex: false, strikeDecimals: 2 },
    ],
    [
      { code: 'C3', flex: true, settlement: 'CASH', strikeDecimals: 4 },
      { kind: 'OPTION', settlement: 'CASH', flex: true, strikeDecimals: 4 },
    ],
  ])('%j is created once', async (fields, expected) => {
    const create = () =>
      desk.must('contractCreate', { input: contract(fields) }, 'contract { kind settlement flex strikeDecimals }');
    expect((await create()).contract).toEqual(expected);
    expect((await desk.withoutWriting(create)).contract).toEqual(expected);
  });

  test.each([
    [
      { standardLotSize: '10' },
      'CONFLICT',
      'code',
      `The code CON is taken at ${AMSTERDAM}. It is free from the day its contract is retired. To change that contract, use contractAmend.`,
    ],
    [{ standardLotSize: '0' }, 'INVALID', 'standardLotSize', 'The standard lot must be above zero, not 0.'],
    [
      { strikeDecimals: 13 },
      'INVALID',
      'strikeDecimals',
      'The number of strike decimals must be a whole number from 0 to 12, not 13.',
    ],
    [{ isin: isinOf(9) }, 'NOT_FOUND', 'isin', `No instrument has had the ISIN ${isinOf(9)}. Create it first.`],
  ])('%j is refused', async (fields, code, field, message) => {
    expect(await desk.refusals('contractCreate', { input: contract(fields) })).toEqual([
      userError(code, `input.${field}`, message),
    ]);
  });

  test('a code is used again once its contract is retired', async () => {
    const [first, second] = [await listCompany(desk, 'USE'), await listCompany(desk, 'US2')];
    const retire = (date) => ({ venue: AMSTERDAM, code: 'USE', date });
    expect(await desk.refusals('contractRetire', retire('2024-06-21'))).toEqual([
      userError('LATER_ACTIVITY', 'date', 'USE is in use until 2024-06-21. Retire it from a later day.'),
    ]);
    expect(await desk.count('contractRetire', retire('2024-07-01'))).toBe(1);
    expect(await desk.count('contractRetire', retire('2024-07-01'))).toBe(0);
    expect(
      await desk.refusals('seriesCreate', { input: [first.call('10', { expiry: '2024-09-20', listedOn: EX })] }),
    ).toEqual([
      userError('CLOSED_FOR_NEW_SERIES', 'input.0.expiry', 'USE is retired from 2024-07-01, before this expiry.'),
    ]);

    const reuse = (listedOn) => ({ input: second.contract({ code: 'USE', listedOn }) });
    expect((await desk.refusal('contractCreate', reuse('2024-06-30'))).code).toBe('CONFLICT');
    await desk.must('contractCreate', reuse('2024-07-01'));
    const bearers = (asOf) => desk.all('contracts', { filter: { code: 'USE' }, asOf }, 'isin');
    expect(await bearers('2024-06-30')).toEqual([{ isin: first.isin }]);
    expect(await bearers('2024-07-01')).toEqual([{ isin: second.isin }]);
  });

  test('retiring a contract before it is listed is refused, not passed over', async () => {
    await desk.must('contractCreate', { input: contract({ code: 'NEW', listedOn: EX }) });
    expect(await desk.refusals('contractRetire', { venue: AMSTERDAM, code: 'NEW', date: CUM })).toEqual([
      userError('NOT_FOUND', 'date', `There is no contract "NEW" at ${AMSTERDAM} on ${CUM}.`),
    ]);
  });
});

describe('series', async () => {
  const { call, list, listFuture, ids } = await listCompany(desk, 'SER');
  const future = await listFuture('SE6');

  test('listing one again returns it, however its strike is written', async () => {
    const again = await desk.withoutWriting(() => list(call('10.00'), call('10', { listedOn: EX })));
    expect(again.map(({ permanentId }) => permanentId)).toEqual([ids[0], ids[0]]);
    const [first, second] = await list(call('11'), call('11.0'));
    expect(second).toEqual(first);
  });

  test.each([
    [
      call('10', { lotSize: '99' }),
      'CONFLICT',
      'lotSize',
      'SER 2024-06-21 call 10 is already listed with a lot of 100. Change that with seriesAmend.',
    ],
    [
      call('10', { listedOn: '2023-12-01' }),
      'CONFLICT',
      'listedOn',
      expect.stringMatching(
        /call 10 is already listed from 2024-01-02, as series \d+\. Move that listing with seriesAmend/,
      ),
    ],
    [call('0'), 'INVALID', 'strike', 'The strike must be above zero, not 0.'],
    [call('12', { right: null }), 'INVALID', 'right', 'SER is an option, so its series need a right and a strike.'],
    [{ ...future, lepo: true }, 'INVALID', 'lepo', 'SE6 is a future, so it has no LEPO.'],
    [{ ...future, strike: '1' }, 'INVALID', 'strike', 'SE6 is a future, so its series have no right or strike.'],
    [
      call('12', { expiry: '2024-01-01' }),
      'INVALID',
      'expiry',
      'The expiry 2024-01-01 is before the listing on 2024-01-02.',
    ],
    [call('12', { code: 'NIL' }), 'NOT_FOUND', 'code', `There is no contract "NIL" at ${AMSTERDAM} on 2024-01-02.`],
  ])('a batch is refused whole: $3', async (series, code, field, message) => {
    const input = [call('77'), series].map((one) => ({ listedOn: LISTED, ...one }));
    expect(await desk.refusals('seriesCreate', { input })).toEqual([userError(code, `input.1.${field}`, message)]);
  });

  test('a flex series keeps its own expiry and is adjusted to its own decimals', async () => {
    const company = await listCompany(desk, 'FLX');
    await desk.must('contractCreate', { input: company.contract({ code: '1FL', flex: true, strikeDecimals: 4 }) });
    await company.list(company.call('10.1234', { code: '1FL', expiry: '2024-06-09' }));
    await desk.apply(company.notice(DIVIDEND));
    // 10.1234 x 0.95 = 9.61723. The expiry is a Sunday.
    expect(await desk.all('series', { filter: { code: '1FL' }, asOf: EX }, 'expiry strike lotSize')).toEqual([
      { expiry: '2024-06-09', strike: '9.6172', lotSize: '105' },
    ]);
  });

  test.each([
    ['in place in Amsterdam', 'LA', AMSTERDAM, undefined, '105'],
    ['into an O-class in Amsterdam', 'LB', AMSTERDAM, [{ code: 'LB', adjustedCode: 'LBO' }], '100'],
    ['in Oslo', 'LC', OSLO, undefined, '105'],
    ['at Eurex', 'LD', 'EUREX', undefined, '100'],
  ])('the lot of a new series in an expiry that was adjusted %s', async (_, code, venue, contracts, lotSize) => {
    const company = await listCompany(desk, code, { venue });
    await desk.apply(company.notice({ ...DIVIDEND, contracts }));
    const fresh = ['2024-06-21', '2024-09-20'].map((expiry) => company.call('12', { expiry, listedOn: EX }));
    expect(await company.list(...fresh)).toMatchObject([
      { lotSize, version: 0 },
      { lotSize: '100', version: 0 },
    ]);
  });

  test('a series takes the lot of its expiry from the same call too', async () => {
    const company = await listCompany(desk, 'ONE', { venue: OSLO, strikes: [] });
    const listed = await company.list(company.call('10', { lotSize: '101' }), company.call('11'));
    expect(listed.map(({ lotSize }) => lotSize)).toEqual(['101', '101']);
  });

  test('a back-dated series in the same call does not lend its lot from before an action', async () => {
    const { notice, list, call } = await listCompany(desk, 'BCK', { venue: OSLO });
    await desk.apply(notice(DIVIDEND));
    const listed = await list(call('11'), call('12', { listedOn: EX }));
    expect(listed.map(({ lotSize }) => lotSize)).toEqual(['100', '105']);
  });

  test('an expiry with two lots gives no default', async () => {
    const company = await listCompany(desk, 'MIX', { venue: OSLO });
    await company.list(company.call('11', { lotSize: '101' }));
    expect(await desk.refusals('seriesCreate', { input: [company.call('12', { listedOn: EX })] })).toEqual([
      userError('INVALID', 'input.0.lotSize', 'The 2024-06-21 expiry of MIX has lots of 100 and 101. Give lotSize.'),
    ]);
  });
});

describe('members', () => {
  test('naming one again adds its new accounts', async () => {
    const input = { code: 'C', name: 'Firm C', accounts: ['C2', 'C3'] };
    expect((await desk.must('memberCreate', { input }, 'member { accounts { code } }')).member).toEqual({
      accounts: [{ code: 'C1' }, { code: 'C2' }, { code: 'C3' }],
    });
  });

  test("another firm's account code, or the clearing house's, is refused", async () => {
    expect(
      await desk.refusals('memberCreate', { input: { code: 'D', name: 'D', accounts: ['D1', 'A1', 'CCP'] } }),
    ).toEqual([
      userError('CONFLICT', 'input.accounts.1', 'The account code "A1" belongs to the member "A".'),
      userError('CONFLICT', 'input.accounts.2', 'The account code "CCP" belongs to the clearing house.'),
    ]);
  });
});

test('a settlement price is recorded once, and the latest for a day holds', async () => {
  const { call, isin } = await listCompany(desk, 'PRC');
  const record = (price) => desk.count('settlementPricesRecord', { input: [{ series: call(), date: CUM, price }] });
  expect([await record('2'), await record('2.00'), await record('0')]).toEqual([1, 0, 1]);
  expect(await desk.all('settlementPrices', { filter: { isin } }, 'date price')).toEqual([{ date: CUM, price: '0' }]);
});
