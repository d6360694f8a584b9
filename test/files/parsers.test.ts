import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDate } from '../../src/domain/business-date.js';
import { parseDecimal } from '../../src/domain/decimal.js';
import { Refusal } from '../../src/domain/refusal.js';
import { dateOfSerial, readDate, readMonth } from '../../src/files/tables/parse-date.js';
import { readNumber } from '../../src/files/tables/parse-number.js';

const RUNS = { seed: 20190520, numRuns: 2000 };
const under = (reading, convention) => reading.value ?? reading.by[convention];
const noise = (alphabet: string[]) =>
  fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...alphabet), maxLength: 12 }));

/** Every reading is one that the ledger accepts as it stands, or else the text is refused in a short sentence. */
function expectValueOrRefusal(read, strict, text) {
  let reading;
  try {
    reading = read(text);
  } catch (error) {
    expect(error).toBeInstanceOf(Refusal);
    return expect((error as Error).message).toMatch(/^".{0,500}\.$/s);
  }
  const values = reading.by ? Object.values(reading.by) : [reading.value];
  expect(values.length).toBeGreaterThan(0);
  for (const value of values) expect(strict(value)).toBe(value);
}

describe('numbers', () => {
  test.each([
    ['1250', { value: '1250' }],
    ["1'250", { value: '1250' }],
    ['1\u202f250', { value: '1250' }],
    ['1,250', { by: { point: '1250', comma: '1.25' } }],
    ['0,250', { by: { comma: '0.25' } }],
    ['1234,567', { by: { comma: '1234.567' } }],
    ['1.250,50', { by: { comma: '1250.5' } }],
    ['1,250,000', { by: { point: '1250000' } }],
    ['12,34,567.5', { by: { point: '1234567.5' } }],
    ['.5', { by: { point: '0.5' } }],
    ['(1.30)', { by: { point: '-1.3' } }],
    ['−2', { value: '-2' }],
    ['5E-03', { value: '0.005' }],
    ['-0', { value: '0' }],
  ])('%s', (text, reading) => expect(readNumber(text)).toEqual(reading));

  test.each(['', '-', '1,2,3', '12 34', '1.5.', '5%', '€5', '0x10', 'NaN', '1e400', '1.23457E+11', '--5'])(
    'refuses "%s"',
    (text) => expect(() => readNumber(text)).toThrow(Refusal),
  );

  test('any text ends in a value or a refusal', () => {
    fc.assert(
      fc.property(noise([...'0011259.,, -()e']), (text) => void expectValueOrRefusal(readNumber, parseDecimal, text)),
      RUNS,
    );
  });

  test('a number reads back as each locale prints it', () => {
    const locales = Object.entries({
      'en-GB': 'point',
      'en-IN': 'point',
      'de-CH': 'point',
      'de-DE': 'comma',
      'fr-FR': 'comma',
      'nb-NO': 'comma',
    }).map(([locale, mark]) => [new Intl.NumberFormat(locale, { maximumFractionDigits: 10 }), mark] as const);
    const figures = fc.stringMatching(/^-?[1-9]\d{0,14}(\.\d{0,7}[1-9])?$/);
    fc.assert(
      fc.property(figures, fc.constantFrom(...locales), (figure, [format, mark]) => {
        expect(under(readNumber(format.format(figure as any)), mark)).toBe(figure);
      }),
      RUNS,
    );
  });
});

describe('dates', () => {
  test.each([
    ...['2019-05-20', '2019/5/20', '20190520', '20-May-19', '20MAY2019', '20 mei 2019', '20. Mai 2019', '43605'],
    ...['May 20, 2019', 'Monday, 20th May 2019', '2019-05-20T00:00:00Z', '2019-05-20 23:30:00+02:00'],
  ])('%s', (text) => expect(readDate(text)).toEqual({ value: '2019-05-20' }));

  test.each([
    ['20/05/2019', { dmy: '2019-05-20' }],
    ['5/20/19 2:30 PM', { mdy: '2019-05-20' }],
    ['01/02/2019', { dmy: '2019-02-01', mdy: '2019-01-02' }],
    ['19-05-20', { dmy: '2020-05-19', ymd: '2019-05-20' }],
  ])('%s depends on the order', (text, by) => expect(readDate(text)).toEqual({ by }));

  test.each(['2019-02-29', '31/04/2019', '13/13/2019', '201906', '5', '20-Mab-19', '2019-05-19T22:00:00Z'])(
    'refuses %s',
    (text) => expect(() => readDate(text)).toThrow(Refusal),
  );

  test('a late hour in UTC is late on a twelve-hour clock too', () => {
    for (const time of ['10:00 PM UTC', '11:59pm Z']) expect(() => readDate(`2019-05-20 ${time}`)).toThrow('next day');
    for (const time of ['9:59 PM UTC', '12:30 PM UTC', '11:00 AM UTC', '11:00 PM']) {
      expect(readDate(`2019-05-20 ${time}`)).toEqual({ value: '2019-05-20' });
    }
  });

  test.each(['201906', '2019-06', '6/2019', 'Jun-19', 'JUN19', 'June 2019'])('%s is a month', (text) => {
    expect(readMonth(text)).toBe('2019-06');
  });

  test('the two systems of day numbers are 1462 days apart', () => {
    expect([dateOfSerial(43605, false), dateOfSerial(43605 - 1462, true)]).toEqual(['2019-05-20', '2019-05-20']);
  });

  test('any text ends in a value or a refusal', () => {
    fc.assert(
      fc.property(noise([...'0123/-. ', '2019', '12', '/02/', 'May']), (text) => {
        expectValueOrRefusal(readDate, parseDate, text);
        expect(readMonth(text) ?? '2019-06').toMatch(/^\d{4}-(0[1-9]|1[0-2])$/);
      }),
      RUNS,
    );
  });

  test('a day reads back as each locale prints it', () => {
    const formats = Object.entries({ 'en-GB': 'dmy', 'en-US': 'mdy', 'de-DE': 'dmy', 'nl-NL': 'dmy', 'fr-FR': 'dmy' })
      .flatMap(([locale, order]) => ['short', 'medium', 'long'].map((dateStyle: any) => ({ locale, order, dateStyle })))
      .map(({ locale, order, dateStyle }) => [new Intl.DateTimeFormat(locale, { dateStyle, timeZone: 'UTC' }), order]);
    const days = fc.date({ min: new Date('1970-01-01'), max: new Date('2069-12-31'), noInvalidDate: true });
    fc.assert(
      fc.property(days, fc.constantFrom<any>(...formats), (day, [format, order]) => {
        expect(under(readDate(format.format(day)), order)).toBe(day.toISOString().slice(0, 10));
      }),
      RUNS,
    );
  });
});

test('long text is refused by its length, before any pattern sees it', () => {
  const padding = '0'.repeat(1_000_000);
  expect(() => readNumber(`${padding}1`)).toThrow('is too long to be a number');
  expect(() => readDate(`2019-05-20 00:00:00.${padding}`)).toThrow('is not a calendar date');
  expect(readMonth(`Jun${padding}`)).toBeUndefined();
});
