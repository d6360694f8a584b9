import { expect, test } from 'vitest';
import { relativeDate } from '../../src/cli/examples/relative-dates.js';
import { parseDate } from '../../src/domain/business-date.js';

test.each([
  ['$day', '2025-03-12', '2025-03-12', 'a Wednesday is itself'],
  ['$day', '2025-03-16', '2025-03-14', 'a Sunday goes back to Friday'],
  ['$day', '2026-01-01', '2025-12-31', 'a holiday goes back a year'],
  ['$day-2', '2025-04-22', '2025-04-16', 'Easter is skipped'],
  ['$expiry+6', '2025-12-31', '2026-06-19', 'months run into the next year'],
  ['$expiry+6', '2024-10-01', '2025-04-17', 'an expiry moves off Good Friday'],
])('%s on %s is %s: %s', (text, day, expected) => {
  expect(relativeDate(text, parseDate(day), 'EURONEXT_AMSTERDAM')).toBe(expected);
});
