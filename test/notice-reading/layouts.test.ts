import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { noticeText } from '../../src/files/notice/file-text.js';
import { readNotice } from '../../src/files/notice/read-notice.js';
import {
  CIRCULAR,
  FAITHFUL,
  LOSSY,
  NEW_ISIN,
  OLD_ISIN,
  pdfOf,
  REPAYMENT,
  RESULTS,
  RIGHTS,
  stripped,
} from './fixtures.js';

const cell = (code: string, month: string, strike: string, adjustedStrike: string) => ({
  code,
  expiryMonth: `2030-${month}`,
  strike,
  adjustedStrike,
});

const repayment = {
  noticeRef: 'CA300611DE2',
  venue: 'EURONEXT_AMSTERDAM',
  type: 'CAPITAL_REPAYMENT',
  isin: OLD_ISIN,
  newIsin: NEW_ISIN,
  effectiveDate: '2030-06-12',
  lastCumDate: '2030-06-11',
  terms: { capitalRepayment: { amount: '5', per: 'OLD_SHARE', sharesBefore: '5', sharesAfter: '2' } },
  cumPrice: '10',
  ratio: '1.25',
  contracts: [
    { code: 'ECH', adjustedCode: 'ECO' },
    { code: '4EC', adjustedCode: '4OC' },
    { code: 'EC6', successorCode: 'EC7' },
  ],
  publishedTable: [
    { code: 'ECO', adjustedLotSize: '80' },
    { code: '4OC', adjustedLotSize: '80' },
    ...['06', '09', '12'].map((month) => ({ code: 'ECO', expiryMonth: `2030-${month}`, adjustedLotSize: '80' })),
    ...['06', '09', '12'].map((month) => cell('ECO', month, '8', '10')),
    cell('ECO', '06', '9.5', '11.88'),
    cell('ECO', '09', '10', '12.5'),
    cell('ECO', '12', '10', '12.5'),
    cell('ECO', '06', '12', '15'),
    cell('ECO', '12', '12', '15'),
    cell('ECO', '12', '14', '17.5'),
    cell('4OC', '06', '9', '11.25'),
    cell('4OC', '06', '9.1', '11.38'),
  ],
};

const rights = {
  noticeRef: 'CA/2010/77/A',
  venue: 'EURONEXT_AMSTERDAM',
  type: 'RIGHTS_ISSUE',
  isin: OLD_ISIN,
  effectiveDate: '2010-03-10',
  lastCumDate: '2010-03-09',
  terms: { rightsIssue: { sharesHeld: '11', sharesOffered: '3', subscriptionPrice: '12.75' } },
  contracts: [{ code: 'FXT', adjustedCode: 'FXO' }],
  publishedTable: [],
};

const circular = {
  noticeRef: '042/12',
  venue: 'EUREX',
  type: 'RIGHTS_ISSUE',
  isin: OLD_ISIN,
  effectiveDate: '2012-03-08',
  lastCumDate: '2012-03-07',
  terms: { rightsIssue: { sharesHeld: '7', sharesOffered: '2', subscriptionPrice: '18.5' } },
  contracts: [{ code: 'GLF' }, { code: 'GLFF' }],
  publishedTable: [],
};

const results = {
  venue: 'EUREX',
  type: 'SPECIAL_DIVIDEND',
  terms: { specialDividend: { amount: '0.5', ordinaryAmount: '1' } },
  cumPrice: '26',
  ratio: '0.98',
  contracts: [{ code: 'HTL' }, { code: 'HTLF' }],
  publishedTable: [
    { code: 'HTL', version: 0, lotSize: '100', adjustedLotSize: '102.0408' },
    { code: 'HTL', version: 1, lotSize: '105', adjustedLotSize: '107.1429' },
    { code: 'HTL', strike: '0.01', version: 0, adjustedStrike: '0.01' },
    { code: 'HTL', strike: '24', version: 0, adjustedStrike: '23.52' },
    { code: 'HTL', strike: '24.75', version: 1, adjustedStrike: '24.26' },
    { code: 'HTL', strike: '26', version: 0, adjustedStrike: '25.48' },
    { code: 'HTL', strike: '28', version: 0, adjustedStrike: '27.44' },
    { code: 'HTLF', lotSize: '100', adjustedLotSize: '102.0408' },
    { code: 'HTLF', expiryMonth: '2030-06', referencePrice: '25.6009' },
  ],
};

describe.each([
  ['a final Euronext notice', REPAYMENT, repayment, ['"40C", which is read as the notice\'s 4OC']],
  ['an older Euronext notice', RIGHTS, rights, ['no cum price yet']],
  ['a Eurex circular', CIRCULAR, circular, ['no cum price yet']],
  ['a Eurex result list', RESULTS, results, ['Enter noticeRef', 'Enter isin', 'Enter effectiveDate']],
])('%s', (_, text, draft, warnings) => {
  const expected = {
    draft,
    sources: expect.any(Array),
    warnings: warnings.map((part) => expect.stringContaining(part)),
  };

  test.each([['as published', (same: string) => same], ...Object.entries(FAITHFUL)])('is read %s', (_, copy) => {
    expect(readNotice(copy(text))).toEqual(expected);
  });

  test.each(Object.entries(LOSSY))('gives the same event %s', (_, copy) => {
    expect({ ...readNotice(copy(text)).draft, publishedTable: [] }).toEqual({ ...draft, publishedTable: [] });
  });

  test('is read from a PDF', async () => {
    expect(readNotice(await noticeText(pdfOf(stripped(text))))).toEqual(expected);
  });
});

test.each(Object.entries(LOSSY))('a table %s keeps its strikes, and no expiry is invented', (_, copy) => {
  const { draft, warnings } = readNotice(copy(REPAYMENT));
  const strikes = draft!.publishedTable.filter(({ strike }) => strike);
  expect([...new Set(strikes.map((row) => `${row.code} ${row.strike} ${row.adjustedStrike}`))]).toEqual([
    'ECO 8 10',
    'ECO 9.5 11.88',
    'ECO 10 12.5',
    'ECO 12 15',
    'ECO 14 17.5',
    '4OC 9 11.25',
    '4OC 9.1 11.38',
  ]);
  expect(repayment.publishedTable).toEqual(expect.arrayContaining(strikes.filter((row) => row.expiryMonth)));
  expect(warnings).toContainEqual(expect.stringContaining('for any expiry'));
});

test('each value cites the line that it stands on', () => {
  const lines = REPAYMENT.split('\n');
  const { sources } = readNotice(REPAYMENT);
  const source = (field: string, value: string, text: string) => ({
    field,
    value,
    text,
    line: lines.indexOf(text) + 1,
  });
  expect(sources).toContainEqual(source('effectiveDate', '2030-06-12', '12 June 2030'));
  expect(sources).toContainEqual(source('ratio', '1.25', '- **Ratio:** 1.25000000'));
  expect(sources).toContainEqual(source('publishedTable.15', '11.38', '9.1\t11.38'));
  // Nine plain fields, four terms, six codes and sixteen rows.
  expect(sources).toHaveLength(35);
});

test.each([
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16le', false],
  ['utf-16be', true],
  ['utf-16be', false],
  ['utf-32le', true],
  ['windows-1252', false],
])('a file in %s (marked: %s) is decoded', async (encoding, addBOM) => {
  expect(await noticeText(iconv.encode(REPAYMENT, encoding, { addBOM }))).toBe(REPAYMENT);
});

test.each([
  ['a scan', pdfOf(''), 'probably a scan'],
  ['a damaged PDF', Buffer.from('%PDF-1.4\nnothing more'), 'damaged'],
  ['a Word file', Buffer.from('PK\x03\x04word/document.xml'), 'neither plain text nor a PDF'],
])('%s is refused', async (_, bytes, message) => {
  await expect(noticeText(bytes)).rejects.toThrow(message);
});

test('labels that a PDF wraps around their values do not change the reading', () => {
  const text = stripped(REPAYMENT)
    .replace(/Individual Equity Options \(.*\n.*/, 'Individual\nEquity ECH, 4EC\nOptions\nSingle\nStock EC6\nFutures')
    .replace('Adjusted lot size\t80\t80\t80', 'Adjusted\n\t80\t80\t80\nlot size');
  expect(readNotice(text).draft).toEqual(repayment);
});

test('a stray byte in UTF-8 is reported, and the rest is read', async () => {
  const { draft, warnings } = readNotice(
    await noticeText(Buffer.concat([Buffer.from([0xe9]), Buffer.from(REPAYMENT)])),
  );
  expect(draft).toEqual(repayment);
  expect(warnings).toContainEqual(expect.stringContaining('Line 1: A character could not be read'));
});
