import type { ActionType } from '../../adjustment/action.js';
import { decimal, type DecimalText } from '../../domain/decimal.js';
import { MONTH } from './dates.js';
import type { Findings } from './findings.js';
import { COUNT, NUMBER, parseCount } from './numbers.js';
import type { Hit, Line, Passage } from './passage.js';
import { gap, pattern, piece } from './pattern.js';

/** `held` shares give `given`: the whole holding after a split or bonus, otherwise the shares offered. */
export interface Proportion {
  held: DecimalText;
  given: DecimalText;
  line: Line;
}

const NOT_A_NAME = piece`(?:of|for|per|each|every|the|to|in|into|at|will|shall|shares?|[mb]illion)\b|${MONTH}|${COUNT} `;
const WORDS = piece`(?:(?!${NOT_A_NAME})[^ :;,]{1,30} ){0,6}?`;
const SHARES = piece`(?:shares?|stocks?|certificates?|receipts?)\b(?:\(s\))?`;
const START = piece`(?<![\w€£$/:-]|(?:[€£$]|EUR|USD|CHF|NOK|GBP|${MONTH}|${MONTH} \d{1,2},) )`;
const BETWEEN = gap(
  120,
  piece`\. (?:The|This|Each|Every|For)\b|per (?:lot|contract)|\b${COUNT} (?:new|old|existing|${SHARES})`,
);

// "five new shares ... for every eight shares held"
const GIVEN_FIRST = pattern`${START}(?<at>${COUNT}) (?:${WORDS}${SHARES}${BETWEEN}|new) (?:for (?:each|every)|to each|(?:for|per)(?= ${COUNT} | (?:existing|old) | share held))(?! new)(?: (?<held>${COUNT})(?! new)| ${WORDS}${SHARES})`;
// "eight old shares entitle to ... five new shares", "each share is split into three"
const HELD_FIRST = pattern`${START}(?:(?<held>${COUNT})|each|every) (?!new )${WORDS}${SHARES}${BETWEEN} (?<verb>into|becomes?|replaced (?:by|with)|exchanged for|converted to|receives?|subscribe(?: to| for)?|purchase|buy|entitles?(?: the holder)? to) (?<at>${COUNT})(?= ${WORDS}${SHARES}|\.| new)`;
const N_FOR_M = pattern`${START}(?<at>${COUNT})[ -]for[ -](?<held>${COUNT})`;
const COLON = pattern`(?:ratio|split|consolidation|issue)(?: of| will be| is)? ?:? \(?(?<held>${NUMBER}) ?: ?(?<at>${NUMBER})`;
const ENTITLEMENT_FORMULA = pattern`(?<held>${NUMBER}) ?/ ?(?<at>${NUMBER})\)? ?\+ ?1\b`;
const HOLDING_FORMULA = pattern`\b(?:R|Ratio|R-factor) ?= ?\({0,2}(?<held>${NUMBER}) ?/ ?(?<at>${NUMBER})`;
const ON_TOP = /\b(?:additional|bonus|free|extra)\b/i;
const REPLACES = /^(?:into|become|replaced|exchanged|converted)/i;

/** Reads every statement of the share counts. They must agree, as a proportion read backwards looks plausible. */
export function readProportion(
  body: Passage,
  type: ActionType,
  eurex: boolean,
  findings: Findings,
): Proportion | undefined {
  const offers = type === 'RIGHTS_ISSUE' || type === 'SHARE_OFFER' || type === 'SPIN_OFF';
  const read = (form: RegExp, mean: (counts: Proportion, hit: Hit) => Proportion = (counts) => counts): Proportion[] =>
    body.find(form, 50).flatMap((hit) => {
      const [held, given] = [parseCount(hit.groups.held ?? '1'), parseCount(hit.groups.at ?? '')];
      if (held && given) return mean({ held, given, line: hit.line }, hit);
      return findings.warn(`The share counts in "${hit.text}" cannot be read.`, hit.line) ?? [];
    });
  const added = (counts: Proportion): Proportion => ({
    ...counts,
    given: decimal(counts.given).plus(counts.held).toFixed(),
  });
  const turned = ({ held, given, line }: Proportion): Proportion => ({ held: given, given: held, line });
  const inWords = (counts: Proportion, { text, end, groups: { verb = '' } }: Hit): Proportion => {
    const onTop = type === 'BONUS_ISSUE' || ON_TOP.test(text + (verb && body.text.slice(end, end + 16)));
    return !offers && onTop && !REPLACES.test(verb) ? added(counts) : counts;
  };
  // Exchanges write a split as 1:3 and as 3:1. Its kind says which is meant.
  const directed = (counts: Proportion): Proportion =>
    decimal(counts.given).gt(counts.held) === (type === 'STOCK_SPLIT') ? counts : turned(counts);
  const splits = !offers && type !== 'BONUS_ISSUE';

  const stated = [
    ...read(GIVEN_FIRST, inWords),
    ...read(HELD_FIRST, inWords),
    ...read(N_FOR_M, splits ? directed : inWords),
  ];
  if (type === 'RIGHTS_ISSUE') {
    const offered = (counts: Proportion): Proportion => ({
      ...counts,
      given: decimal(counts.given).minus(counts.held).toFixed(),
    });
    stated.push(...read(ENTITLEMENT_FORMULA), ...read(HOLDING_FORMULA, offered));
  } else if (type !== 'SPIN_OFF') stated.push(...read(HOLDING_FORMULA));

  const colons = read(COLON, splits ? directed : type === 'BONUS_ISSUE' ? added : undefined);
  if (splits || (eurex && type === 'RIGHTS_ISSUE' && stated.length > 0)) stated.push(...colons);
  else if (stated.length === 0 && colons[0]) {
    const { line } = colons[0];
    if (!eurex)
      return findings.warn('The proportion does not say which number is the shares held. Enter the terms.', line);
    findings.warn('The proportion is read as shares held to new shares, as Eurex writes it. Confirm it.', line);
    stated.push(...colons);
  }

  const [first] = stated;
  const other =
    first && stated.find(({ held, given }) => !decimal(held).times(first.given).eq(decimal(given).times(first.held)));
  if (!other) return first;
  const say = ({ held, given, line }: Proportion): string => `${given} for ${held} held (line ${line.number})`;
  return findings.warn(`The share counts disagree: ${say(first)} and ${say(other)}. The terms are left out.`);
}
