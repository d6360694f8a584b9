import type { PublishedRow } from '../../adjustment/action.js';
import { distinct } from '../../domain/collections.js';
import { decimal, type DecimalText } from '../../domain/decimal.js';
import { CODE, codesAt, isCode } from './codes.js';
import type { Contracts } from './contracts.js';
import { EXPIRY, parseExpiry } from './dates.js';
import type { Findings } from './findings.js';
import { NUMBER, parseNumber } from './numbers.js';
import type { Hit, Passage } from './passage.js';
import { pattern, piece } from './pattern.js';
import type { TableRow } from './table-check.js';

const ARROW = piece` ?-{1,2} ?> ?`;
const SIZE = piece`(?:contract size:? )?`;
const FORMS = {
  strike: pattern`(?<![\w.,])(?<old>\d{1,9}) (?<version>\d{1,2})${ARROW}(?<next>\d{1,9}) (?<raised>\d{1,2})(?![.,]?\d)`,
  price: pattern`(?:(?<code>${CODE}) )?(?<at>${EXPIRY}) ?:? (?<old>${NUMBER})${ARROW}(?<next>${NUMBER})`,
  lot: pattern`(?<lepo>LEPO (?:${CODE}:? )?)?(?:Version (?<version>\d{1,2}) ?:? )?${SIZE}(?<old>${NUMBER})(?: Version (?<late>\d{1,2}))?${ARROW}(?:: )?(?:adjusted )?(?:LEPO )?(?:Version \d{1,2} ?:? )?${SIZE}(?<next>${NUMBER})`,
  onlyLot: pattern`Adjusted contract sizes?(?<lepo> LEPO)?(?: (?!version)${CODE}(?: ?[,/] ?${CODE}){0,9})? ?:? (?<next>${NUMBER})(?!(?: Version \d{1,2})?${ARROW}| \d{1,2}${ARROW})`,
  heading: pattern`(?:(?<code>${CODE}) )?Adjusted (?:(?<lots>contract sizes?)(?: LEPO)?|(?<prices>(?:daily )?settlement ?prices?)(?: for)?|series|(?:exercise|strike) prices)|\b(?:(?<option>Options?)|(?<future>Futures?))(?: ?:| (?=Adjusted|No adjustment))`,
};
const ARROWS = pattern`\d${ARROW}`;

/** Lists give strikes without their decimal point. */
const strikeOf = (digits: string): DecimalText => decimal(digits).div(100).toFixed();

interface Place {
  section?: 'LOTS' | 'PRICES' | 'STRIKES';
  /** The codes of the latest heading, and of the latest "Option:" or "Future:". */
  codes: string[];
  product: string[];
  future: boolean;
}

/** Eurex's results: strikes, lots and settlement prices, each as old -> new. */
export function readResultList(
  body: Passage,
  contracts: Contracts,
  cumPrice: DecimalText | undefined,
  findings: Findings,
): TableRow[] {
  const events = Object.entries(FORMS)
    .flatMap(([kind, form]) => body.find(form).map((hit) => ({ kind, ...hit })))
    .sort(
      (a, b) =>
        a.start - b.start || b.kind.localeCompare(a.kind) * (a.kind === 'heading' || b.kind === 'heading' ? -1 : 1),
    );
  const options = [...contracts.values()].filter(({ future }) => !future).map(({ code }) => code.value);
  const rows: TableRow[] = [];
  let place: Place = { codes: [], product: [], future: false };
  let lotCodes: string[] = [];
  let [readTo, arrows] = [0, 0];

  for (const event of events) {
    const { kind, groups, line, start, end } = event;
    if (kind === 'heading') {
      place = enter(place, event, body, contracts);
      if (place.section === 'LOTS' && !place.future) lotCodes = distinct([...lotCodes, ...place.codes]).slice(0, 20);
      continue;
    }
    if (start < readTo) continue;
    const [old, next] = [groups.old, groups.next].map((text) => (text ? parseNumber(text, 'DECIMAL') : undefined));
    if (!next || (kind !== 'onlyLot' && !old) || (kind === 'lot' && place.section !== 'LOTS' && !groups.version))
      continue;
    readTo = end;
    if (kind !== 'onlyLot') arrows++;
    if (groups.lepo) {
      findings.warn("A LEPO's lot is left out of the table, as the list does not say which series it is.", line);
      continue;
    }

    const version = groups.version ?? groups.late;
    let row: PublishedRow = { version: version === undefined ? undefined : Number(version) };
    let codes = place.codes.length > 0 ? place.codes : place.product;
    if (kind === 'strike') {
      row = { strike: strikeOf(old!), ...row, adjustedStrike: strikeOf(next) };
      if (place.section !== 'STRIKES') codes = place.future ? [] : place.product;
      if (Number(groups.raised) !== Number(version) + 1)
        findings.warn(`In "${event.text}" the version does not rise by one.`, line);
    } else if (kind === 'price') {
      row = { expiryMonth: parseExpiry(groups.at ?? ''), referencePrice: next };
      if (groups.code && isCode(groups.code)) codes = place.codes = [groups.code];
      else if (place.section !== 'PRICES') codes = [];
    } else row = { ...row, lotSize: old, adjustedLotSize: next };

    if (codes.length === 0 && kind !== 'price' && (kind === 'strike' || !place.future)) {
      const candidates = lotCodes.length > 0 ? lotCodes : options;
      codes = candidates.slice(0, 1);
      if (candidates.length > 1)
        findings.warn(`The list does not say whose figures some are. They are taken to be ${codes[0]}'s; confirm it.`);
    }
    if (codes.length === 0)
      findings.warn('The list names no contract for some figures. Add a code to those rows of publishedTable.');
    for (const code of codes.length > 0 ? codes : [undefined]) {
      rows.push({ row: { code, ...row }, line, oldPrice: kind === 'price' ? old : undefined });
    }
  }

  const unread = body.find(ARROWS).length - arrows;
  if (unread > 0 && rows.length > 0) findings.warn(`${unread} of the list's "old -> new" entries could not be read.`);
  checkScale(rows, cumPrice, findings);
  return rows;
}

function enter(place: Place, { groups, end, start, line }: Hit, body: Passage, contracts: Contracts): Place {
  const codes = codesAt(body, end)
    .slice(0, 10)
    .map(({ value }) => value);
  if (groups.option || groups.future) return { codes: [], product: codes, future: groups.future !== undefined };
  const section = groups.lots ? 'LOTS' : groups.prices ? 'PRICES' : 'STRIKES';
  // "ABC Adjusted series", but not a code that ends the line before.
  const leads = groups.code && contracts.has(groups.code) && body.lineAt(start + groups.code.length + 1) === line;
  return { ...place, section, codes: leads && codes.length === 0 ? [groups.code!] : codes };
}

/** The ratio cannot show a misplaced decimal point, but the share price can. */
function checkScale(rows: readonly TableRow[], cumPrice: DecimalText | undefined, findings: Findings): void {
  const strikes = rows.filter(({ row }) => row.strike);
  const middle = strikes[strikes.length >> 1];
  if (!middle?.row.strike) return;
  const strike = decimal(middle.row.strike);
  if (cumPrice && strike.times(5).gt(cumPrice) && strike.div(5).lt(cumPrice)) return;
  const doubt = cumPrice ? `that is far from the close of ${cumPrice}` : 'no closing price confirms it';
  findings.warn(`Strikes are read with two decimals, as ${middle.row.strike} here, but ${doubt}.`, middle.line);
}
