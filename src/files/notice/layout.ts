import { rulebooks } from '../../adjustment/rulebooks/index.js';
import { distinct } from '../../domain/collections.js';
import { type Findings, firstOf, type Found } from './findings.js';
import type { Passage } from './passage.js';
import { pattern, piece } from './pattern.js';

/** Whose document this is, and its parts. */
export interface Layout {
  exchange: 'EURONEXT' | 'EUREX';
  /** Every reference that heads a notice in it. */
  references: Found[];
  venue?: Found;
  /** The English text. */
  body: Passage;
  /** The same notice in the market's own language. */
  translation?: Passage;
  attachment?: Passage;
}

const EURONEXT_TITLE = pattern`Corporate Actions? Notice|Corporate Actions Policy`;
const REFERENCE = piece`CA(?:\d{6}[A-Z]{0,4}\d{0,3}|/\d{2,4}/\d{1,5}(?:/[A-Z]{1,4}\d{0,2})?)(?![\w/])`;
// The "Reference" line names an earlier notice, so a reference counts only after "No".
const NUMBERED = pattern`(?:\bNo|\bNr|\bN[°º]|Number)\.? ?:? ?(?<at>${REFERENCE})`;
const OTHERWISE_NUMBERED = pattern`(?:Market|Notice) No(?:\.:?|:) ?(?<at>(?=[A-Z/_-]{0,12}\d)[A-Z\d][A-Z\d/_-]{3,30})`;
const CITING = pattern`(?:Reference ?:|(?:further|refer(?:ence|ring)?|pursuant) to|replaces|supersedes|corrects|\bsee|announced in) [^:.]{0,40}$`;
const MARKET = pattern`\b(?<at>Amsterdam|Brussels|Lisbon|Oslo|Paris|Milan|Dublin|London) (?:Derivatives )?Market\b`;
const TRANSLATION = pattern`(?:Amsterdamse|Brusselse) Markt|UITGIFTE ?DATUM|Deze mededeling|March[ée] de (?:Paris|Bruxelles)|Mercado de Lisboa`;
const ATTACHMENT = pattern`Attachment to (?:the )?(?:Corporate Action|Notice)|(?:Options|Futures?) ?: [A-Z\d, ]{2,40} (?:Expiry |Strike price |20\d{4} )`;
const ISSUE_DATE = pattern`Issue date`;

const CIRCULAR = pattern`eurex (?:clearing )?(?:circular|rundschreiben) (?:No\.? ?)?(?<at>\d{1,4}/\d{2,4})\b`;
const EUREX = pattern`\b(?:Eurex|XEUR)\b`;
const EUREX_TERMS = pattern`\bR ?-? ?factor|Last cum[- ]trading day|\bEx[- ]?date|\d \d --?> \d{1,9} \d|result in an adjustment`;
const RESULT_LIST = pattern`\bR ?-? ?factor ?[:=]? ?\d|\d\d \d --?> \d{2,9} \d `;

function referencesIn(text: Passage, form: RegExp): Found[] {
  return text
    .find(form, 200)
    .filter(({ start }) => !text.slice(start - 60, start).has(CITING))
    .map(({ groups: { at = '' }, line }) => ({ value: at.toUpperCase(), line }));
}

export function readLayout(document: Passage, findings: Findings): Layout | undefined {
  const circular = document.has(CIRCULAR);
  const euronext = document.has(EURONEXT_TITLE) || (document.has(NUMBERED) && document.has(MARKET));
  if (euronext && (!circular || document.has(NUMBERED))) return euronextLayout(document, findings);

  const named = document.first(EUREX);
  const mark = named && document.has(EUREX_TERMS) ? named : document.first(RESULT_LIST);
  if (!mark) return undefined;
  if (!named) findings.warn('The venue is not named. It is taken to be Eurex from the layout; confirm it.', mark.line);
  const venue = { value: 'EUREX', line: mark.line };
  return { exchange: 'EUREX', references: referencesIn(document, CIRCULAR), venue, body: document };
}

function euronextLayout(document: Passage, findings: Findings): Layout {
  const notice = document.before(ATTACHMENT);
  const attachment = document.slice(notice.text.length);
  let body = notice.before(TRANSLATION);
  let translation = notice.slice(body.text.length);
  const english = !body.has(ISSUE_DATE) && (translation.first(MARKET) ?? translation.first(ISSUE_DATE));
  if (english) [body, translation] = [translation.slice(english.start), translation.slice(0, english.start)];

  const own = firstOf(referencesIn(body, NUMBERED), referencesIn(body, OTHERWISE_NUMBERED));
  const further = referencesIn(attachment, NUMBERED).concat(referencesIn(translation, NUMBERED));
  const another = attachment.has(ISSUE_DATE) || translation.has(ISSUE_DATE);
  for (const { value, line } of another ? [] : further) {
    if (own[0] && value !== own[0].value) findings.warn(`This part is of ${value}, not of ${own[0].value}.`, line);
  }
  return {
    exchange: 'EURONEXT',
    references: [...firstOf(own, further), ...(another ? further : []), ...referencesIn(document, CIRCULAR)],
    venue: readMarket(body, findings),
    body,
    translation: translation.text ? translation : undefined,
    attachment: attachment.text ? attachment : undefined,
  };
}

function readMarket(body: Passage, findings: Findings): Found | undefined {
  const markets = body.find(MARKET).map(({ groups: { at = '' }, line }) => ({ value: at.toUpperCase(), line }));
  const [first] = markets;
  if (!first) return undefined;
  const value = `EURONEXT_${first.value}`;
  if (!rulebooks.some(({ venue }) => venue === value)) {
    return findings.warn(`There is no rulebook for the market ${first.value}.`, first.line);
  }
  const names = distinct(markets.map((market) => market.value));
  if (names.length > 1) findings.warn(`The notice names the markets ${names.join(', ')}. The draft is for the first.`);
  return { value, line: first.line };
}
