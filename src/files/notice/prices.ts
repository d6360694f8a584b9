import { type Findings, firstOf, type Found } from './findings.js';
import { type Amount, amountsOf, MONEY, NUMBER } from './numbers.js';
import { MONTH } from './dates.js';
import type { Passage } from './passage.js';
import { gap, pattern, piece } from './pattern.js';

/** What may follow a figure that stands alone: it is not the start of a date, a proportion or a formula. */
const ALONE = piece`(?! ?[:/*+%] ?[\d(]| ?% | - [(\d]|[ -](?:for|to)[ -]\d| (?:new|old|existing|shares?)\b| ${MONTH}|-\d|(?:st|nd|rd|th)\b)`;
const STOPS = piece`Ratio|R-factor|Lot size|Value of|Cum event|dividend|Subscription|repayment| - `;
const CUM = piece`Cum[- ]{1,2}(?:event )?price`;
const CLOSE = piece`Closing (?:auction )?price`;

const STATED = pattern`${CUM}(?: \([a-z]{1,3}\))?(?: ?[:=]| is| was| of)? ?(?<!price ?(?=\d))(?<at>${MONEY}|${NUMBER})${ALONE}`;
const EXPLAINED = pattern`${CUM} ?:${gap(160, STOPS)}(?:[:=(,]| was| is| of| being| at) ?(?<at>${MONEY})`;
const CLOSING = pattern`${CLOSE}${gap(90, piece`${STOPS}|[()/]`)}(?: ?: ?| (?=${MONEY}))(?<at>${MONEY}|${NUMBER})${ALONE}`;

const NAME = piece`(?:(?<!(?:subscription|split|exchange|conversion|consolidation|bonus|offer) )\bRatio|\bR ?-? ?factor|Adjustment factor|\bR(?= =))`;
const FRACTION = piece`(?:\(?${NUMBER} ?/ ?${NUMBER}\)? = )?`;
const RATIO = pattern`${NAME}\)?(?: ?[:=] ?${FRACTION}| (?:is |of |will be )?(?=\d{1,6}[.,]\d))(?<at>${NUMBER})${ALONE}`;
const FORMULA_RESULT = pattern`\bRatio =[^=:]{1,160}= (?<at>${NUMBER})${ALONE}`;

export function readCumPrice(body: Passage, findings: Findings): Amount | undefined {
  const hits = firstOf([...body.find(STATED), ...body.find(EXPLAINED)], body.find(CLOSING));
  return findings.agreed('closing price', amountsOf(hits, findings));
}

export function readRatio(body: Passage, findings: Findings): Found | undefined {
  return findings.agreed('ratio', amountsOf([...body.find(RATIO), ...body.find(FORMULA_RESULT)], findings));
}
