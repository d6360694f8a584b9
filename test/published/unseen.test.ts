import { expect, test } from 'vitest';
import { calculateAdjustment } from '../../src/index.js';
import { plain } from './cases.js';

// Eurex results that were looked up after the rules had been written, so no rule was fitted to them.
const PAGES = 'https://www.eurex.com/ex-en';
const results = [
  {
    source: `${PAGES}/rules-regs/corporate-actions/corporate-action-information/Inditex-Special-Dividend-177820`,
    ratio: '0.9956488',
    optionLots: { '100': '100.4370' },
    strikes: { '22.92': '22.82', '24.00': '23.90', '25.00': '24.89', '30.89': '30.76', '36.00': '35.84' },
    futurePrices: { '32.1692': '32.0292' },
    dividendFuturePrices: { '0.465': '0.463', '0.480': '0.478' },
  },
  {
    source: `${PAGES}/rules-regs/corporate-actions/corporate-action-information/Hermes-International-Special-Dividend-217180`,
    ratio: '0.98614383',
    optionLots: { '100': '101.4051' },
    strikes: { '160.00': '157.78', '300.00': '295.84', '360.00': '355.01', '560.00': '552.24' },
    futurePrices: { '360.8737': '355.8734' },
  },
  {
    source: `${PAGES}/trade/production-newsboard/XEUR-EMS-Chemie-HLDG-Special-Dividend-Adjustment-3199684`,
    ratio: '0.99395973',
    optionLots: { '10': '10.0608', '10.0397': '10.1007' },
    strikes: { '180.00': '178.91', '876.52': '871.23', '1035.89': '1029.63', '1360.00': '1351.79' },
  },
];

test.each(results)('$source', ({ source, ratio, ...lists }) => {
  const tables = Object.entries<Record<string, string>>(lists);
  const calculation: any = calculateAdjustment({
    venue: 'EUREX',
    type: 'SPECIAL_DIVIDEND',
    effectiveDate: '2024-03-05',
    ratio,
    ...Object.fromEntries(tables.map(([list, table]) => [list, Object.keys(table)])),
  });
  for (const [list, table] of tables) {
    expect(calculation[list].map(({ after }: any) => after)).toEqual(Object.values(table).map(plain));
  }
});
