import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readLaterPart } from '../../src/files/notice/later-part.js';

// Illustrative: a special dividend on ECH, effective on 4 March 2025, with a close of 20.
const FINAL = readFileSync('docs/examples/notice.txt', 'utf8');
const onto = (text: string, known: any) =>
  readLaterPart(
    text,
    {
      noticeRef: 'ADVANCE',
      venue: 'EURONEXT_AMSTERDAM',
      isin: 'XXEXAMPLE050',
      type: 'SPECIAL_DIVIDEND',
      effectiveDate: '2025-03-04',
      terms: { specialDividend: { amount: '1' } },
      ...known,
    },
    [],
  );

test('a postponed action loses the last cum day of its old date', () => {
  const { draft, warnings } = onto(FINAL, { effectiveDate: '2025-02-25', lastCumDate: '2025-02-24' });
  expect(draft?.effectiveDate).toBe('2025-03-04');
  expect(draft).not.toHaveProperty('lastCumDate');
  expect(warnings).toContainEqual(expect.stringContaining('the last cum day 2025-02-24 is dropped'));
});

test('a close from before the postponement is doubted', () => {
  const text = FINAL.replace(/- Cum Event Price.*\n- Ratio.*\n/, '');
  const { warnings } = onto(text, { effectiveDate: '2025-02-25', cumPrice: '21' });
  expect(warnings).toContainEqual(expect.stringContaining('Check that the cum price 21'));
});

test('an action that keeps its date keeps its last cum day', () => {
  expect(onto(FINAL, { lastCumDate: '2025-02-28' }).draft?.lastCumDate).toBe('2025-02-28');
});

test('sources follow their contracts when the text lists an O-class first', () => {
  const text = FINAL.replace('Equity Options ECH', 'Equity Options ECO, ECH');
  const { draft, sources } = onto(text, { contracts: [{ code: 'ECH', adjustedCode: 'ECO' }] });
  expect(draft?.contracts).toEqual([{ code: 'ECH', adjustedCode: 'ECO' }]);
  expect(sources.filter(({ field }) => field.startsWith('contracts'))).toMatchObject([
    { field: 'contracts.0.code', value: 'ECH' },
    { field: 'contracts.0.adjustedCode', value: 'ECO' },
  ]);
});

const IN_DOLLARS = { amount: '1.25', ordinaryAmount: '0.5', currency: 'USD', exchangeRate: '0.8' };

test('a dividend that the text has converted is not converted again', () => {
  // USD 1.25 x 0.8 is the text's EUR 1. At that rate again, R would be 19.2 / 20 = 0.96 and not 0.95.
  const specialDividend = { amount: '1.25', currency: 'USD', exchangeRate: '0.8' };
  const { draft, warnings } = onto(FINAL.replace(/- Ratio: .*\n/, ''), { terms: { specialDividend } });
  expect(draft?.terms).toEqual({ specialDividend: { amount: '1' } });
  expect(warnings).toContainEqual(expect.stringContaining('The dividend was in USD'));
});

test("an ordinary dividend in the share's currency is not taken for dollars", () => {
  const text = FINAL.replace('€1.00 per share.', 'USD 1.25 per share. The rate is 1 USD = 0.8 EUR.');
  const { draft, warnings } = onto(text, { terms: { specialDividend: { amount: '1', ordinaryAmount: '0.4' } } });
  expect(draft?.terms).toEqual({ specialDividend: { amount: '1.25', currency: 'USD', exchangeRate: '0.8' } });
  expect(warnings).toContainEqual(expect.stringContaining("The dividend was in the share's currency"));
});

test('a dividend that stays in dollars keeps what the text does not repeat', () => {
  const text = FINAL.replace('€1.00', 'USD 1.30').replace(/- Ratio: .*\n/, '');
  const { draft } = onto(text, { terms: { specialDividend: IN_DOLLARS } });
  expect(draft?.terms).toEqual({ specialDividend: { ...IN_DOLLARS, amount: '1.3' } });
});

test('a result list that repeats the amount and names no currency keeps the rate', () => {
  const text = 'XEUR: Adjustment result Echo, special dividend\nSpecial dividend: USD 1.25\nClosing price: 20.00';
  const { draft } = onto(text, { venue: 'EUREX', terms: { specialDividend: IN_DOLLARS } });
  expect(draft).toMatchObject({ cumPrice: '20', terms: { specialDividend: IN_DOLLARS } });
});
