import { describe, expect, test } from 'vitest';
import { AMSTERDAM, CUM, EX, listBusyCompany, listCompany, OSLO, split, TRADED } from '../support/company.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();

// Ten calls at 10 with a lot of 100, settled at 2. Each row: the position at Euronext, what it receives, and at Eurex.
const EVENTS = [
  ['SPL', split('1', '2'), '5 x100 20/0', null, '5 x200 10/0'],
  ['REV', split('10', '1', 'REVERSE_SPLIT'), '100 x10 10/0', null, '100 x10 10/0'],
  // R = 0.90909091. What rounding the lot gives, 0.0000001 of the price, is under a cent.
  ['BON', split('10', '11', 'BONUS_ISSUE'), '9.09 x110 10/0', null, '9.09 x110 10/0'],
  // E = (10 - 5) / (4 / 1 + 1) = 1, so R = 0.9. S = 2 x (111 x 0.9 - 100) = -0.20.
  [
    'RGT',
    {
      type: 'RIGHTS_ISSUE',
      cumPrice: '10',
      terms: { rightsIssue: { sharesHeld: '4', sharesOffered: '1', subscriptionPrice: '5' } },
    },
    '9 x111 10/0',
    '2.00',
    '9 x111.1111 10/0',
  ],
  // R = (10.5 - 0.5 - 0.5) / (10.5 - 0.5) = 0.95. S = 2 x (105 x 0.95 - 100) = -0.50.
  [
    'DIV',
    {
      type: 'SPECIAL_DIVIDEND',
      cumPrice: '10.5',
      terms: { specialDividend: { amount: '0.5', ordinaryAmount: '0.5' } },
    },
    '9.5 x105 10/0',
    '5.00',
    '9.5 x105.2632 10/0',
  ],
  // R = (10 - 1) / 10 x 5 / 4 = 1.125. S = 2 x (89 x 1.125 - 100) = 0.25.
  [
    'CAP',
    {
      type: 'CAPITAL_REPAYMENT',
      cumPrice: '10',
      terms: { capitalRepayment: { amount: '1', sharesBefore: '5', sharesAfter: '4' } },
    },
    '11.25 x89 10/0',
    '-2.50',
    '11.25 x88.8889 10/0',
  ],
  ['ISN', { type: 'ISIN_CHANGE' }, '10 x100 10/0', null, '10 x100 10/0'],
] as const;

describe.each([AMSTERDAM, OSLO, 'EUREX'])('at %s', (venue) => {
  test.each(EVENTS)('%s is applied', async (stem, event, atEuronext, received, atEurex) => {
    const [code, eurex] = [stem + venue.at(-1), venue === 'EUREX'];
    const company = await listCompany(desk, code, { venue });
    await company.post({});
    await company.price(company.call(), '2');
    await desk.apply(company.notice({ ...event, newIsin: company.newIsin }));

    expect(await company.positions(CUM, { member: 'A' })).toEqual([`A1 ${code} 10 x100 10/0`]);
    expect(await company.positions(EX, { member: 'A' })).toEqual([`A1 ${code} ${eurex ? atEurex : atEuronext}`]);
    expect(await company.cash({ member: 'A' })).toEqual(received && !eurex ? [`A1 EQUALISATION ${received} EUR`] : []);
    expect(await desk.all('series', { filter: { code }, asOf: EX }, 'isin version')).toEqual([
      { isin: company.newIsin, version: eurex && stem !== 'ISN' ? 1 : 0 },
    ]);
  });
});

describe('a series keeps its identity', () => {
  test('calls at 100 and 50, split two for one: the new 50 is never the old 50', async () => {
    const { call, post, notice, positions, ids } = await listCompany(desk, 'TWN', { strikes: ['100', '50'] });
    await post({ series: call('100'), quantity: 1 }, { series: call('50'), quantity: 7 });
    await desk.apply(notice(split('1', '2')));
    const fifty = async (asOf) =>
      (await desk.query('seriesByRef', { series: call('50'), asOf }, 'permanentId')).permanentId;
    expect([await fifty(CUM), await fifty(EX)]).toEqual([ids[1], ids[0]]);

    await post(
      { series: call('50'), tradeDate: EX, quantity: 100 },
      { series: call('50'), tradeDate: CUM, quantity: 1000 },
    );
    expect(await positions(CUM, { member: 'A' })).toEqual(['A1 TWN 100 x100 1/0', 'A1 TWN 50 x100 1007/0']);
    expect(await positions(EX, { member: 'A' })).toEqual(['A1 TWN 25 x100 2014/0', 'A1 TWN 50 x100 102/0']);
  });

  test('ten bought under the old ISIN and code, and closed under the new, leave one flat history', async () => {
    const { call, post, notice, isin, newIsin, positions } = await listCompany(desk, '4TT');
    await post({});
    const contracts = [{ code: '4TT', adjustedCode: 'TO4' }];
    await desk.apply(notice({ ...split('2', '1', 'REVERSE_SPLIT'), newIsin, contracts }));
    const closing = { buyer: 'B1', seller: 'A1', buyerEffect: 'CLOSE', sellerEffect: 'CLOSE' };
    await post({ ...closing, tradeDate: '2024-03-06', series: call('20', { code: 'TO4' }) });

    expect(await positions('2024-03-06')).toEqual([]);
    for (const either of [isin, newIsin]) {
      const [flat, ...others] = await desk.all(
        'positions',
        { filter: { isin: either, account: 'A1', includeFlat: true } },
        'net history { nodes { date cause series { code isin } balance { net } } }',
      );
      expect([flat.net, others]).toEqual([0, []]);
      expect(flat.history.nodes).toEqual([
        { date: TRADED, cause: 'TRADE', series: { code: '4TT', isin }, balance: { net: 10 } },
        { date: '2024-03-06', cause: 'TRADE', series: { code: 'TO4', isin: newIsin }, balance: { net: 0 } },
      ]);
    }
  });

  test('the old code resolves on earlier days and the new one afterwards', async () => {
    const { call, trade, notice, list, ids } = await listCompany(desk, 'MV5');
    await desk.apply(
      notice({ ...split('2', '1', 'REVERSE_SPLIT'), contracts: [{ code: 'MV5', adjustedCode: '5MV' }] }),
    );
    const [old, moved] = [call(), call('20', { code: '5MV' })];
    const find = (series, asOf) => desk.query('seriesByRef', { series, asOf }, 'permanentId');
    const found = { permanentId: ids[0] };
    expect([await find(old, CUM), await find(old, EX), await find(moved, CUM), await find(moved, EX)]).toEqual([
      found,
      null,
      null,
      found,
    ]);

    const message = `There is no series MV5 2024-06-21 call 10 at ${AMSTERDAM} on ${EX}. On that day, series ${ids[0]} is 5MV 2024-06-21 call 20.`;
    expect(await desk.refusals('tradesPost', { input: [trade({ tradeDate: EX })] })).toEqual([
      userError('NOT_FOUND', 'input.0.series', message),
    ]);
    expect(await desk.refusals('seriesCreate', { input: [{ ...moved, strike: '22', listedOn: EX }] })).toEqual([
      userError(
        'CLOSED_FOR_NEW_SERIES',
        'input.0.code',
        '5MV takes no new series. List it under the standard contract.',
      ),
    ]);
    const [relisted] = await list({ ...old, listedOn: EX });
    expect(relisted.lotSize).toBe('100');
    expect(relisted.permanentId).not.toBe(ids[0]);
  });

  test('two strikes that round to one stay two series', async () => {
    const { call, trade, notice, ids } = await listCompany(desk, 'AMB', { strikes: ['10.01', '10.02'] });
    await desk.apply(notice(split('1', '2')));
    const choices = ids.map((id) => `${id} (AMB 2024-06-21 call 5.01, lot 100)`).join(', ');
    expect(await desk.refusals('tradesPost', { input: [trade({ tradeDate: EX, series: call('5.01') })] })).toEqual([
      userError(
        'AMBIGUOUS_SERIES',
        'input.0.series',
        `AMB 2024-06-21 call 5.01 at ${AMSTERDAM} fits several series on ${EX}. Give a permanentId: ${choices}.`,
      ),
    ]);
  });
});

describe('the explanation', async () => {
  const company = await listBusyCompany(desk, 'EX');
  const { isin, newIsin } = company;
  const id = await desk.announce(company.details);

  test('is the same in a preview, which writes nothing, and once applied', async () => {
    const terms = '{ code isin strike lotSize }';
    const selection = `
      ratio lastCumDate isinBefore isinAfter warnings pendingEqualisations
      derivation { source formula unrounded decimals inputs { symbol value } }
      contracts { kind code standardLotSize openForNewSeries }
      series { nodes { before ${terms} after ${terms} remainder ${terms} treatment rule unroundedStrike unroundedLotSize
        settlementPrice referencePrice equalisationFactor equalisationPerContract } }
      positions { nodes { account { code } before { net } after { net } remainder { net } cash } }`;
    const position = (code, net, divided, cash) => ({
      account: { code },
      before: { net },
      after: { net },
      remainder: divided ? { net } : null,
      cash,
    });
    // 100 / 0.95 = 2000 / 19.
    const unroundedLotSize = '105.2631578947368421';
    const expected = {
      ratio: '0.95',
      lastCumDate: CUM,
      isinBefore: isin,
      isinAfter: newIsin,
      warnings: [],
      pendingEqualisations: 0,
      derivation: {
        source: 'COMPUTED',
        formula: '(P - O - D) / (P - O)',
        unrounded: '0.95',
        decimals: 8,
        inputs: [
          { symbol: 'P', value: '10' },
          { symbol: 'D', value: '0.5' },
          { symbol: 'O', value: '0' },
        ],
      },
      contracts: [
        { kind: 'O_CLASS_OPENED', code: 'EXO', standardLotSize: '5', openForNewSeries: false },
        { kind: 'SUCCESSOR_LISTED', code: 'EX7', standardLotSize: '100', openForNewSeries: true },
        { kind: 'TERMS_CHANGED', code: 'EX6', standardLotSize: '105', openForNewSeries: false },
      ],
      series: {
        nodes: [
          {
            before: { code: 'EXC', isin, strike: '10', lotSize: '100' },
            after: { code: 'EXC', isin: newIsin, strike: '9.5', lotSize: '100' },
            remainder: { code: 'EXO', isin: newIsin, strike: '9.5', lotSize: '5' },
            treatment: 'DIVIDED',
            rule: 'A lot of 105 is above the standard 100, so each contract becomes one EXC and one EXO for the rest.',
            unroundedStrike: '9.5',
            unroundedLotSize,
            settlementPrice: '2',
            referencePrice: null,
            equalisationFactor: '-0.25',
            equalisationPerContract: '-0.50',
          },
          {
            before: { code: 'EX6', isin, strike: null, lotSize: '100' },
            after: { code: 'EX6', isin: newIsin, strike: null, lotSize: '105' },
            remainder: null,
            treatment: 'IN_PLACE',
            rule: 'The price is multiplied and the lot divided by the ratio, in the same contract.',
            unroundedStrike: null,
            unroundedLotSize,
            settlementPrice: '10.2',
            referencePrice: '9.69',
            equalisationFactor: null,
            equalisationPerContract: null,
          },
        ],
      },
      positions: {
        nodes: [
          position('A1', 10, true, '5.00'),
          position('A1', 3, false, null),
          position('B1', -10, true, '-5.00'),
          position('B1', -3, false, null),
        ],
      },
    };

    const preview = await desk.withoutWriting(() =>
      desk.query('corporateActionPreview', { id }, `planHash adjustment { ${selection} }`),
    );
    expect(preview.adjustment).toEqual(expected);
    const applied = await desk.must(
      'corporateActionApply',
      { id, planHash: preview.planHash },
      `action { adjustment { ${selection} } }`,
    );
    expect(applied.action.adjustment).toEqual(expected);
    expect(
      await desk.all('contracts', { filter: { isin }, asOf: EX }, 'code standardLotSize openForNewSeries'),
    ).toEqual([
      { code: 'EXC', standardLotSize: '100', openForNewSeries: true },
      { code: 'EX6', standardLotSize: '105', openForNewSeries: false },
      { code: 'EXO', standardLotSize: '5', openForNewSeries: false },
      { code: 'EX7', standardLotSize: '100', openForNewSeries: true },
    ]);
  });

  test('tells a member in one query what an action will do to it, and then what it did', async () => {
    const { details, isin } = await listBusyCompany(desk, 'ME');
    const id = await desk.announce(details);
    const member = await desk.as('MEMBER', 'B');
    const ask = () =>
      member.all(
        'corporateActions',
        { filter: { isin } },
        `status outcome { members { member { code } shortBefore shortAfter remainderShort cash }
          positions { nodes { account { code } series { after { code } } after { short } cash } } }`,
      );
    const held = (code, short, cash) => ({
      account: { code: 'B1' },
      series: { after: { code } },
      after: { short },
      cash,
    });
    const outcome = {
      members: [{ member: { code: 'B' }, shortBefore: '13', shortAfter: '13', remainderShort: '10', cash: '-5.00' }],
      positions: { nodes: [held('MEC', 10, '-5.00'), held('ME6', 3, null)] },
    };
    expect(await ask()).toEqual([{ status: 'ANNOUNCED', outcome }]);
    await desk.must('corporateActionApply', { id });
    expect(await ask()).toEqual([{ status: 'APPLIED', outcome }]);
    await desk.expectIntact();
  });
});
