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
