import { describe, expect, test } from 'vitest';
import { calculateAdjustment, type CalculationInput, Refusal } from '../../src/index.js';
import { sharedDesk } from '../support/shared-desk.js';

// KPN in Amsterdam, 2018.
const kpn: CalculationInput = {
  venue: 'EURONEXT_AMSTERDAM',
  type: 'SPECIAL_DIVIDEND',
  effectiveDate: '2018-05-25',
  terms: { specialDividend: { amount: '0.013' } },
  cumPrice: '2.371',
  strikes: ['2.40'],
  optionLots: ['100'],
  futureLots: ['10000'],
};

describe('the query', async () => {
  const desk = await sharedDesk();
  const FIGURES = '{ cumPrice ratio optionLots { after equalisationFactor } }';
  const ask = (input: object, cumPrices?: string[] | null) =>
    desk.query(
      'adjustmentCalculate',
      { input, cumPrices },
      `calculation ${FIGURES} scenarios ${FIGURES} userErrors { code message field }`,
    );
  const atClose = {
    cumPrice: '2.371',
    ratio: '0.99451708',
    optionLots: [{ after: '101', equalisationFactor: '0.44622508' }],
  };

  test('answers for other closing prices, where a published ratio no longer holds', async () => {
    expect(await ask({ ...kpn, ratio: '0.99451708' }, ['2.70'])).toEqual({
      calculation: atClose,
      scenarios: [
        { cumPrice: '2.7', ratio: '0.99518519', optionLots: [{ after: '100', equalisationFactor: '-0.481481' }] },
      ],
      userErrors: [],
    });
  });

  test('needs a close, of its own or among the others', async () => {
    const open = { ...kpn, cumPrice: null };
    expect(await ask(open, ['2.371'])).toEqual({ calculation: null, scenarios: [atClose], userErrors: [] });
    expect((await ask(open, null)).userErrors).toMatchObject([{ code: 'MISSING_PRICE', field: ['input', 'cumPrice'] }]);
  });

  test('says which closing price it refuses', async () => {
    expect((await ask(kpn, ['2', '0'])).userErrors).toEqual([
      {
        code: 'INVALID',
        message: 'At a close of 0: The cum price must be above zero, not 0.',
        field: ['cumPrices', '1'],
      },
    ]);
  });

  test('bounds its work', async () => {
    const many = Array(200).fill('2');
    expect((await ask({ ...kpn, strikes: many }, many)).userErrors[0].message).toMatch(/at most 20000 figures/);
  });
});

describe('the library', async () => {
  test('adjusts and explains', () => {
    expect(calculateAdjustment(kpn)).toMatchObject({
      ratio: '0.99451708',
      derivation: { source: 'COMPUTED', formula: '(P - O - D) / (P - O)', decimals: 8 },
      positionMultiplier: 1,
      strikes: [{ before: '2.4', after: '2.39', unrounded: '2.386840992' }],
      optionLots: [{ after: '101' }],
      futureLots: [{ after: '10055' }],
    });
  });

  test.each<[Partial<CalculationInput>, number, string]>([
    [{ terms: { shareRatio: { sharesBefore: '2', sharesAfter: '6' } } }, 3, '101'],
    // 101 / 0.66666667 = 151.4999992: the rounded ratio counts, not 3 / 2.
    [{ terms: { shareRatio: { sharesBefore: '2', sharesAfter: '3' } } }, 1, '151'],
    [{ ratio: '0.33333333' }, 3, '101'],
    [{ ratio: '0.33333' }, 3, '101'],
    [{ ratio: '0.33' }, 1, '306'],
    [{ ratio: '0.33333334' }, 1, '303'],
  ])('a split by %j multiplies positions by %i, and a lot of 101 becomes %s', (given, positionMultiplier, after) => {
    const split = { ...kpn, type: 'STOCK_SPLIT', terms: undefined, optionLots: ['101'], ...given } as const;
    expect(calculateAdjustment(split)).toMatchObject({ positionMultiplier, optionLots: [{ after }] });
  });

  test('a right with no value leaves even a fractional lot alone; a takeover one for one rounds it', () => {
    const eurex = { venue: 'EUREX', effectiveDate: '2026-03-03', cumPrice: '4', optionLots: ['100.6'] };
    const rightsIssue = { sharesHeld: '1', sharesOffered: '1', subscriptionPrice: '4' };
    const shareOffer = { sharesHeld: '1', sharesReceived: '1' };
    expect(calculateAdjustment({ ...eurex, type: 'RIGHTS_ISSUE', terms: { rightsIssue } }).optionLots).toMatchObject([
      { after: '100.6', equalisationFactor: null },
    ]);
    expect(calculateAdjustment({ ...eurex, type: 'SHARE_OFFER', terms: { shareOffer } }).optionLots).toMatchObject([
      { after: '101', equalisationFactor: '0.4' },
    ]);
  });

  test.each<[object, string | undefined]>([
    [{ cumPrice: 2.371 }, 'cumPrice'],
    [{ cumPrice: '2,371' }, 'cumPrice'],
    [{ effectiveDate: '2018-02-30' }, 'effectiveDate'],
    [{ venue: 'NOWHERE' }, undefined],
    [{ type: 'MERGER' }, 'type'],
    [{ type: 'CASH_OFFER', terms: undefined }, 'type'],
    [{ type: 'STOCK_SPLIT' }, 'terms'],
    [{ terms: { specialDividend: {} } }, 'terms.specialDividend.amount'],
    [{ terms: { specialDividend: { amount: '3' } } }, 'terms.specialDividend.amount'],
    [{ terms: { specialDividend: { amount: '0.1', ordinaryDividend: '0.1' } } }, 'terms.specialDividend'],
    [
      { type: 'CAPITAL_REPAYMENT', terms: { capitalRepayment: { amount: '1', per: 'new' } } },
      'terms.capitalRepayment.per',
    ],
    [{ overrides: { equalisation: 'false' } }, 'overrides.equalisation'],
    [{ overrides: { ratioDecimals: 13 } }, 'overrides.ratioDecimals'],
    [{ strikes: ['1', '-1'] }, 'strikes.1'],
    [{ strikes: ['0.001'] }, 'strikes.0'],
    [{ lepos: [{ strike: '3', lotSize: '100' }] }, 'cumPrice'],
  ])('refuses %j', (change, field) => {
    const problems = problemsOf({ ...kpn, ...change });
    expect(problems.map((problem) => [problem.code, problem.field?.slice(1).join('.')])).toEqual([['INVALID', field]]);
  });
});

function problemsOf(input: CalculationInput) {
  try {
    calculateAdjustment(input);
    return [];
  } catch (error) {
    if (error instanceof Refusal) return error.problems;
    throw error;
  }
}
