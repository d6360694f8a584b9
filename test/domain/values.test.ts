import { describe, expect, test } from 'vitest';
import { addDays, parseDate, thirdFriday } from '../../src/domain/business-date.js';
import { aroundEaster } from '../../src/domain/calendar.js';
import { distinct, groupBy, withoutAbsent } from '../../src/domain/collections.js';
import { cashText, checkCurrency, currencyDecimals } from '../../src/domain/currency.js';
import { decimal, parseDecimal, roundHalfUp, sum, unrounded } from '../../src/domain/decimal.js';
import { parseIsin } from '../../src/domain/isin.js';
import { fitsPattern, nameSeries } from '../../src/domain/market.js';
import { checkEach, Refusal, refuse } from '../../src/domain/refusal.js';
import { checkContractCode, checkReason, checkText, listSome, quote } from '../../src/domain/text.js';

const invalid = (message, field?) => new Refusal([{ code: 'INVALID', message, field }]);

describe('decimals', () => {
  test.each([
    ['007.4900', '7.49'],
    ['100', '100'],
    ['-0.00', '0'],
    ['0.000000001', '0.000000001'],
    ['1234567890123456789012345.678901234567891', '1234567890123456789012345.678901234567891'],
  ])('%s is read as %s', (text, expected) => expect(parseDecimal(text)).toBe(expected));

  test.each(['', '1e3', '7,49', '.5', '5.', '+1', ' 1', '1\n', 'NaN', 'Infinity', '0x10'])('%j is refused', (text) => {
    const message = `${JSON.stringify(text)} is not a decimal. Write digits with a point, such as "7.49".`;
    expect(() => parseDecimal(text)).toThrow(invalid(message));
  });

  test('more than forty digits are refused', () => {
    const text = '1'.repeat(41);
    expect(() => parseDecimal(text)).toThrow(
      invalid(`"${text}" is over the decimal length limit of 40 digits (EXDATE_MAX_DECIMAL_DIGITS).`),
    );
  });

  test.each([
    ['a half goes up, not to even', decimal('392.33').times('0.5'), 2, '196.17'],
    ['a negative half goes away from zero', decimal('-0.125'), 2, '-0.13'],
    ['there is no negative zero', decimal('-0.004'), 2, '0'],
    ['118.4999995 is rounded once', decimal(100).div('0.84388186'), 0, '118'],
    ['the thirtieth digit counts', decimal(`0.4${'9'.repeat(29)}`).times(1), 0, '0'],
  ])('rounding: %s', (_, value, decimals, expected) => expect(roundHalfUp(value, decimals)).toBe(expected));

  test('sums and products are exact beyond twenty digits', () => {
    // (10^20 + 1)^2 = 10^40 + 2 x 10^20 + 1.
    const zeros = '0'.repeat(19);
    expect(decimal(`1${zeros}1`).times(`1${zeros}1`).toFixed()).toBe(`1${zeros}2${zeros}1`);
    expect(sum([`1${zeros}0`, '0.1', '0.2']).toFixed()).toBe(`1${zeros}0.3`);
  });

  test('an unrounded value is cut off', () => expect(unrounded(decimal(2).div(3))).toBe('0.6666666666666666'));
});

describe('dates', () => {
  test.each(['2024-02-29', '2000-02-29', '1900-01-01', '2999-12-31'])('%s is a date', (text) =>
    expect(parseDate(text)).toBe(text),
  );

  test.each(['2023-02-29', '1900-02-29', '2024-04-31', '2024-13-01', '2024-1-1', '2024-01-01T00:00:00Z', ''])(
    '%j is not',
    (text) =>
      expect(() => parseDate(text)).toThrow(invalid(`"${text}" is not a calendar date. Write it as YYYY-MM-DD.`)),
  );

  test.each(['1899-12-31', '3000-01-01', '0024-03-05'])('%s is out of range', (text) =>
    expect(() => parseDate(text)).toThrow(invalid(`The date ${text} is outside the years 1900 to 2999.`)),
  );

  test.each([
    ['2024-02-28', 2, '2024-03-01'],
    ['2024-01-01', -1, '2023-12-31'],
    ['2024-03-30', 2, '2024-04-01'],
  ])('%s and %i days is %s', (date, days, expected) => expect(addDays(parseDate(date), days)).toBe(expected));

  test('the third Friday falls from the 15th to the 21st', () => {
    expect([thirdFriday(2024, 3), thirdFriday(2024, 6)]).toEqual(['2024-03-15', '2024-06-21']);
  });

  test('Easter falls on the days of the church calendar', () => {
    const sundays = `
      2000-04-23 2001-04-15 2002-03-31 2003-04-20 2004-04-11 2005-03-27 2006-04-16 2007-04-08 2008-03-23 2009-04-12
      2010-04-04 2011-04-24 2012-04-08 2013-03-31 2014-04-20 2015-04-05 2016-03-27 2017-04-16 2018-04-01 2019-04-21
      2020-04-12 2021-04-04 2022-04-17 2023-04-09 2024-03-31 2025-04-20 2026-04-05 2027-03-28 2028-04-16 2029-04-01
      2030-04-21 1943-04-25 2038-04-25 2285-03-22 1954-04-18 1981-04-19 2049-04-18 2076-04-19`.match(/\S+/g)!;
    // The last row has the latest and earliest possible days, and the years that short formulas get wrong.
    expect(sundays.flatMap((day) => aroundEaster(Number(day.slice(0, 4)), [0]))).toEqual(sundays);
  });
});

describe('ISINs', () => {
  test.each(['NL0000387058', 'NL0013332471', 'US0378331005', 'AU0000XVGZA3', 'DE000BAY0017'])(
    '%s is valid with its own check digit alone',
    (isin) => {
      expect(parseIsin(isin)).toBe(isin);
      for (const wrong of Array.from('0123456789', (digit) => isin.slice(0, 11) + digit).filter(
        (one) => one !== isin,
      )) {
        const message = `The ISIN ${wrong} has a wrong check digit. Compare it with its source.`;
        expect(() => parseIsin(wrong)).toThrow(invalid(message));
      }
    },
  );

  test.each(['nl0000387058', 'NL000038705', 'NL00003870588', '120000387058'])('%s has the wrong shape', (text) => {
    const message = `"${text}" is not an ISIN: two capitals, nine capitals or digits, a check digit.`;
    expect(() => parseIsin(text)).toThrow(invalid(message));
  });
});

describe('currencies', () => {
  test('each has the decimals of its smallest coin', () => {
    expect(['EUR', 'NOK', 'JPY', 'GBX', 'KWD', 'HUF', 'IQD'].map(currencyDecimals)).toEqual([2, 2, 0, 0, 3, 2, 3]);
  });

  test.each(['eur', 'EURO', 'GBp'])('%s is refused', (code) => {
    const message = `"${code}" is not a currency. Give an ISO 4217 code such as EUR, or GBX for pence.`;
    expect(() => checkCurrency(code, ['currency'])).toThrow(invalid(message, ['currency']));
  });

  test('cash is padded, never cut', () => {
    expect([cashText('-0.5', 2), cashText('0.125', 2), cashText('3', 0)]).toEqual(['-0.50', '0.125', '3']);
  });
});

describe('text', () => {
  test.each([
    [' ', 'The name is empty.'],
    ['abcdef', 'The name "abcdef" is longer than 5 characters.'],
    ['a ', 'The name "a " has a control character, or a space at one end.'],
    ['a\nb', 'The name "a\\nb" has a control character, or a space at one end.'],
  ])('%j is no name', (text, message) => expect(() => checkText(text, 'name', [], 5)).toThrow(invalid(message, [])));

  test.each(['4TT', 'KP6', '1', 'BT.A'])('%s is a contract code', (code) =>
    expect(checkContractCode(code, [])).toBe(code),
  );

  test.each(['', 'A B', 'A_B', 'A'.repeat(21)])('%j is not', (code) => {
    const message = `The contract code "${code}" must be 1 to 20 letters, digits, dots or dashes.`;
    expect(() => checkContractCode(code, [])).toThrow(invalid(message, []));
  });

  test('a reason becomes one line', () => expect(checkReason(' Wrong\n  ratio ')).toBe('Wrong ratio'));

  test('messages stay short', () => {
    expect(quote('x'.repeat(61))).toBe(`"${'x'.repeat(60)}…"`);
    expect(listSome(['A', 'B', 'C'], 2)).toBe('A, B and 1 more');
  });

  test('a series is named by the terms that it has', () => {
    const future = { code: 'ABC', expiry: parseDate('2030-06-21'), version: 0 };
    expect(nameSeries(future)).toBe('ABC 2030-06-21');
    expect(nameSeries({ ...future, right: 'PUT', strike: '7.5', version: 1 })).toBe('ABC 2030-06-21 put 7.5 version 1');
  });
});

describe('batches', () => {
  test('a check lists every problem, up to a hundred', () => {
    const items = Array.from({ length: 500 }, (_, i) => i);
    const problems = items
      .slice(0, 100)
      .map((i) => ({ code: 'INVALID' as const, message: 'Odd.', field: [2 * i + 1] }));
    expect(() => checkEach(items, (i) => i % 2 && refuse('INVALID', 'Odd.', [i]))).toThrow(new Refusal(problems));
  });

  test('a fault in the program is not turned into a refusal', () => {
    expect(() => checkEach(['{'], (text) => JSON.parse(text))).toThrow(SyntaxError);
  });

  test('absent values are dropped, and zero and false are kept', () => {
    expect(withoutAbsent({ a: null, b: [{ c: undefined, d: 0 }], e: false })).toStrictEqual({
      b: [{ d: 0 }],
      e: false,
    });
    expect(distinct([0, null, 1, 0, undefined])).toEqual([0, 1]);
  });

  test('groups keep their order', () => {
    expect([...groupBy([3, 2, 1], (n) => n % 2).values()]).toEqual([[3, 1], [2]]);
  });
});

test('every term beside a permanent id must be true of the series, its month too', () => {
  const series = { id: 7, code: 'ABC', expiry: parseDate('2024-06-21'), lotSize: '100' };
  const patterns = [{ expiryMonth: '2024-06' }, { expiryMonth: '2024-09' }, { code: 'ABO' }, { permanentId: '8' }];
  expect(patterns.map((terms) => fitsPattern({ permanentId: '7', ...terms }, series))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});
