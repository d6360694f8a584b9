import { type ActionType, nameType } from '../../adjustment/action.js';
import type { Findings, Found } from './findings.js';
import type { Passage } from './passage.js';
import { pattern, piece } from './pattern.js';

export interface EventType extends Found<ActionType> {
  /** Cash is paid and the shares are consolidated. */
  consolidates: boolean;
}

export const SPECIAL = piece`(?:special|extraordinary|exceptional|additional|extra|super|bonus)[ -](?:(?:cash|interim|gross) ){0,2}(?:dividend|distribution)`;
export const REPAYMENT = piece`(?:capital (?:repayment|return|reduction|distribution|reimbursement)|(?:return|repayment|reduction|distribution|reimbursement) of (?:share )?(?:capital|premium)|(?:par|nominal) value (?:repayment|reduction))`;

type Kind = ActionType | 'OFFER';
const NAMES: [Kind, RegExp][] = [
  ['RIGHTS_ISSUE', pattern`rights? (?:issue|offering)|(?:subscription|pre-?emptive) rights|open offer`],
  ['CAPITAL_REPAYMENT', pattern`${REPAYMENT}`],
  ['SPECIAL_DIVIDEND', pattern`${SPECIAL}|(?:special|exceptional) and (?:ordinary|regular) dividend`],
  ['REVERSE_SPLIT', pattern`reverse[ -](?:stock |share )?split|consolidation|regrouping`],
  ['STOCK_SPLIT', pattern`(?<!reverse[ -](?:stock |share )?)\bsplit\b|sub-?division`],
  [
    'BONUS_ISSUE',
    pattern`bonus (?:issue|share)|scrip issue|stock dividend|free shares?|(?:out of|from) (?:company )?(?:reserves|funds)`,
  ],
  ['SPIN_OFF', pattern`spin[- ]{0,2}off|de-?merger`],
  [
    'OFFER',
    pattern`take-?over|(?<!de-?)merger|(?:cash|share|mixed|public|tender|exchange|recommended) offer|squeeze[- ]out`,
  ],
  ['DELISTING', pattern`de-?listing`],
  ['ISIN_CHANGE', pattern`ISIN(?: code)?(?: and name)?[- ]change|change (?:of|in) (?:the )?(?:name and )?ISIN`],
];

const LABEL = pattern`(?:Corporate action|Measure) ?: ?`;
const NEXT_LABEL = pattern`\b(?:Reference|Details|Adjustments?|Background|Company|ISIN|Ex[- ]date|Last cum[a-z ]{0,14}|[a-z]{0,12} ?Ratio|Contracts) ?:`;
const END_OF_TITLE = pattern`This Notice is issued|Background ?:|Contact ?:|The company |Closing price|R ?-? ?factor`;
const IN_SHARES = pattern`(?:share|mixed|exchange) offer|Ratio(?: Method| ?:)|R ?-? ?factor|shares?\b[^:;]{0,60}? for (?:each|every) `;
const IN_CASH = pattern`cash (?:offer|take-?over)|fair value|in cash`;
const CLOSED_OUT = pattern`fair value`;

function kindsIn(text: Passage): Found<Kind>[] {
  const hits = NAMES.flatMap(([value, name]) => text.find(name, 1).map(({ line, start }) => ({ value, line, start })));
  return hits.sort((a, b) => a.start - b.start);
}

/** From the line that names the event; failing that the title; failing that the text, with a warning. */
export function readType(body: Passage, findings: Findings): EventType | undefined {
  const label = body.first(LABEL);
  const labelled = label && body.slice(label.end, label.end + 140).before(NEXT_LABEL);
  let kinds = labelled ? kindsIn(labelled) : [];
  if (kinds.length === 0 && !labelled) kinds = kindsIn(body.slice(0, 1000).before(END_OF_TITLE));
  const inferred = kinds.length === 0;
  if (inferred) kinds = kindsIn(body);

  const has = (...wanted: Kind[]): boolean => kinds.some(({ value }) => wanted.includes(value));
  const drop = (kind: Kind): void => void (kinds = kinds.filter(({ value }) => value !== kind));
  const consolidates = has('CAPITAL_REPAYMENT', 'SPECIAL_DIVIDEND') && has('REVERSE_SPLIT');
  if (kinds.length > 1) drop('ISIN_CHANGE');
  if (consolidates) drop('REVERSE_SPLIT');
  if (has('OFFER')) drop('DELISTING');

  const [kind] = kinds;
  if (!kind) return undefined;
  if (kinds.length > 1) {
    const names = kinds.map(({ value }) => (value === 'OFFER' ? 'offer' : nameType(value))).join(', ');
    return findings.warn(`The notice names several events (${names}). Choose the type and enter its terms.`, kind.line);
  }
  let value = kind.value === 'OFFER' ? offerType(body) : kind.value;
  if (!value) return findings.warn('It is not clear whether this offer is in shares or in cash.', kind.line);
  if (consolidates && value === 'SPECIAL_DIVIDEND') {
    value = 'CAPITAL_REPAYMENT';
    findings.warn(
      'A special dividend with a consolidation is drafted as a capital repayment, whose formula it has.',
      kind.line,
    );
  }
  if (inferred)
    findings.warn(`No heading names the event. It is read from the text as ${value}; confirm it.`, kind.line);
  return { value, line: kind.line, consolidates };
}

function offerType(body: Passage): ActionType | undefined {
  const [shares, cash] = [body.has(IN_SHARES), body.has(IN_CASH)];
  if (shares) return body.has(CLOSED_OUT) ? undefined : 'SHARE_OFFER';
  return cash ? 'CASH_OFFER' : undefined;
}
