import { expect, test } from 'vitest';
import { readNotice } from '../../src/files/notice/read-notice.js';
import { eurex, euronext, NEW_ISIN, OLD_ISIN } from './fixtures.js';

const shares = (sharesBefore: string, sharesAfter: string) => ({ shareRatio: { sharesBefore, sharesAfter } });
const rights = (sharesHeld: string, sharesOffered: string, subscriptionPrice: string, more = {}) => ({
  rightsIssue: { sharesHeld, sharesOffered, subscriptionPrice, ...more },
});
const dividend = (amount: string, more = {}) => ({ specialDividend: { amount, ...more } });

test.each([
  ['Stock split', 'Each existing share will be split into four new shares.', 'STOCK_SPLIT', shares('1', '4')],
  ['Share split', 'Echo N.V. has announced a 3-for-2 stock split.', 'STOCK_SPLIT', shares('2', '3')],
  ['Stock split and ISIN change', 'A split at a ratio of 1:10.', 'STOCK_SPLIT', shares('1', '10')],
  [
    'Stock split',
    'A split at a ratio of 3:1. Holders get two additional shares for each share held.',
    'STOCK_SPLIT',
    shares('1', '3'),
  ],
  [
    'Stock split',
    'Holders receive five (5) new Echo shares for every one (1) existing share.',
    'STOCK_SPLIT',
    shares('1', '5'),
  ],
  [
    'Reverse stock split',
    'Holders get one new share for every twenty-five shares held.',
    'REVERSE_SPLIT',
    shares('25', '1'),
  ],
  [
    'Share consolidation',
    'Every 1,000 shares are consolidated into 1 new share.',
    'REVERSE_SPLIT',
    shares('1000', '1'),
  ],
  ['Reverse split', 'One hundred and fifty old shares become one new share.', 'REVERSE_SPLIT', shares('150', '1')],
  ['Bonus issue', 'Holders get one new share for every ten shares held.', 'BONUS_ISSUE', shares('10', '11')],
  ['Bonus issue', 'For every 20 shares held, holders receive 3 bonus shares.', 'BONUS_ISSUE', shares('20', '23')],
  ['Rights issue', 'Holders may buy five new for every eight, at EUR 2.10.', 'RIGHTS_ISSUE', rights('8', '5', '2.1')],
  [
    'Rights issue',
    'Holders may buy 4 new share(s) for every 13 share(s) held, at a subscription price of 9.40 per new share.',
    'RIGHTS_ISSUE',
    rights('13', '4', '9.4'),
  ],
  [
    'Rights issue',
    'Holders may buy one new share at a subscription price of €3 per share for every share held.',
    'RIGHTS_ISSUE',
    rights('1', '1', '3'),
  ],
  [
    'Rights issue',
    '2 new shares for 7 existing shares at €6. They are not entitled to the dividend of €0.30.',
    'RIGHTS_ISSUE',
    rights('7', '2', '6', { dividendDisadvantage: '0.3' }),
  ],
  ['Special dividend', 'Echo pays a special dividend of 45 eurocents per share.', 'SPECIAL_DIVIDEND', dividend('0.45')],
  ['Exceptional dividend', 'Echo pays an exceptional dividend of 1,75 EUR.', 'SPECIAL_DIVIDEND', dividend('1.75')],
  [
    'Special dividend',
    'A special dividend of EUR 300 million, or EUR 1 250.50 per share.',
    'SPECIAL_DIVIDEND',
    dividend('1250.5'),
  ],
  [
    'Special dividend',
    'An ordinary dividend of €0.80 and a special dividend of €2.00.',
    'SPECIAL_DIVIDEND',
    dividend('2', { ordinaryAmount: '0.8' }),
  ],
  [
    'Special dividend',
    'Ratio = (Cum Event Price - €0.80 - €2.00) / (Cum Event Price - €0.80)',
    'SPECIAL_DIVIDEND',
    dividend('2', { ordinaryAmount: '0.8' }),
  ],
  [
    'Special dividend',
    'A special dividend of USD 0.50, at 1 USD = 0.9 EUR.',
    'SPECIAL_DIVIDEND',
    dividend('0.5', { currency: 'USD', exchangeRate: '0.9' }),
  ],
  [
    'Return of capital',
    'Echo will repay €1.20 per share.',
    'CAPITAL_REPAYMENT',
    { capitalRepayment: { amount: '1.2' } },
  ],
  [
    'Capital repayment and reverse split',
    'Sixteen shares become nine shares, with a repayment of €2.40 per new share.',
    'CAPITAL_REPAYMENT',
    { capitalRepayment: { amount: '2.4', per: 'NEW_SHARE', sharesBefore: '16', sharesAfter: '9' } },
  ],
  [
    'Takeover',
    `Holders get 0.75 India Example shares (ISIN ${NEW_ISIN}) and €2.00 in cash for each Echo share.`,
    'SHARE_OFFER',
    { shareOffer: { acquirerIsin: NEW_ISIN, sharesHeld: '1', sharesReceived: '0.75', cashPerShare: '2' } },
  ],
  [
    'Demerger',
    `Holders get one Juliet Example share (${NEW_ISIN}) for every four Echo shares.`,
    'SPIN_OFF',
    { spinOff: { spunOffIsin: NEW_ISIN, sharesHeld: '4', sharesReceived: '1' } },
  ],
  ['Public offer', 'The bid is €31 in cash. Contracts are settled at fair value.', 'CASH_OFFER', undefined],
  ['Delisting', 'Contracts are settled at fair value.', 'DELISTING', undefined],
])('%s: %s', (action, details, type, terms) => {
  for (const text of [euronext({ action, details }), eurex(action, `Details: ${details}`)]) {
    const { draft } = readNotice(text);
    // A circular does not say what the share is priced in.
    if (details.includes('USD') && draft?.venue === 'EUREX') continue;
    expect([draft?.type, draft?.terms, draft?.isin, draft?.newIsin]).toEqual([type, terms, OLD_ISIN, undefined]);
    expect([draft?.ratio, draft?.cumPrice]).toEqual([undefined, undefined]);
  }
});

test.each([
  `Old: ${OLD_ISIN} New: ${NEW_ISIN}`,
  `New: ${NEW_ISIN} Old: ${OLD_ISIN}`,
  `Old: New:\n${OLD_ISIN} ${NEW_ISIN}`,
  `from ${OLD_ISIN} to ${NEW_ISIN}`,
  `${OLD_ISIN}\nThe contracts are re-designated to shares under ISIN ${NEW_ISIN}.`,
])('an ISIN change: %s', (isin) => {
  const { draft, warnings } = readNotice(euronext({ action: 'ISIN change', isin }));
  expect(draft).toMatchObject({ type: 'ISIN_CHANGE', isin: OLD_ISIN, newIsin: NEW_ISIN });
  expect(warnings).toEqual([]);
});

test.each(['Amsterdam', 'Brussels', 'Lisbon', 'Oslo', 'Paris'])('the %s market', (market) => {
  expect(readNotice(euronext({ market })).draft?.venue).toBe(`EURONEXT_${market.toUpperCase()}`);
});

test.each(['Wednesday 12th June 2030', 'June 12, 2030', '12-Jun-2030', '12.06.2030', '2030-06-12'])(
  'the date %s',
  (date) => {
    expect(readNotice(euronext().replace('12 June 2030', date)).draft?.effectiveDate).toBe('2030-06-12');
  },
);

test.each([
  ['Cum Event Price: NOK 1,204.50', '1204.5'],
  ['Cum Event Price: 18,42', '18.42'],
  ['Cum Event Price: the official close of Echo on 11 June 2030, being € 7.315.', '7.315'],
  ['Cum Event Price: 11 June 2030 close.', undefined],
])('%s', (adjustments, cumPrice) => {
  expect(readNotice(euronext({ adjustments })).draft?.cumPrice).toBe(cumPrice);
});

test.each([
  ['New contract: for ECH (100) and 4EC (100) there will be classes with contract codes ECO and 4OC.', 'ECO', '4OC'],
  ['New contract: with contract code 4OC for 4EC and ECO for ECH.', 'ECO', '4OC'],
  [
    'New contract: 4EC gets a class with contract code 4OC. The contract 4EC will have the standard lot size.',
    undefined,
    '4OC',
  ],
])('%s', (adjustments, first, second) => {
  expect(readNotice(euronext({ adjustments })).draft?.contracts).toEqual([
    { code: 'ECH', adjustedCode: first },
    { code: '4EC', adjustedCode: second },
    { code: 'EC6' },
  ]);
});
