import { awaitsCashInLieu } from '../plan/deliverables.js';
import type { ActionWithEvents, Adjustment, ReportedError, Viewer } from '../plan/model.js';
import { CASH_IN_LIEU_WAITS, CHOICES, ratioText } from '../plan/plan-wording.js';
import { capitalised, counted, instantText, venueName, words } from '../wording.js';
import { deliverablesSection, expiriesSection } from './deliverables.js';
import {
  closeOutSection,
  comparisonSection,
  equalisationSection,
  futuresSection,
  lotsSection,
  methodSection,
  overridesSection,
  ratioSection,
} from './figures.js';
import { strikesSection } from './grid.js';
import { type Content, type Markup, markup, section, table } from './markup.js';
import { membersSection } from './members.js';
import { contractsSection } from './picture.js';
import { styleSheet } from './style.js';

export interface Report {
  action: ActionWithEvents;
  adjustment: Adjustment;
  planHash: string | null;
  /** Why applying would be refused. */
  obstacles: readonly ReportedError[];
  /** Makes it that member's copy, without what the API hides from members. */
  member?: string;
  viewer: Viewer;
  madeAt: string;
}

/** One HTML page that needs nothing else. */
export function renderReport(report: Report): string {
  const { title, styles, body } = reportParts(report);
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${styles}</style></head>
<body>${body}</body></html>
`.text;
}

/** The page in pieces, for a browser that allows no inline styles. */
export function reportParts(report: Report): { title: string; styles: Markup; body: Markup } {
  const { action, member, viewer, madeAt } = report;
  const title = `${action.instrument.name}: ${words(action.type)}`;
  const standing = action.status === 'ANNOUNCED' ? 'preview' : words(action.status);
  return {
    title: `${action.noticeRef}, ${title}`,
    styles: styleSheet(`${action.noticeRef} · action ${action.id} · ${standing} · ${instantText(madeAt)}`),
    body: markup`<header><div><p class="kicker">Corporate action report${member && ` for ${member}`}</p>
<h1>${title}</h1>
<p>${venueName(action.venue)}, notice ${action.noticeRef}, action ${action.id}</p></div>${stamp(report)}</header>
${figureSections(report)}<div class="keep">${history(report)}${signOff(report)}</div><footer>Made by Exdate on ${instantText(madeAt)}${!member && ` for ${viewer.name}`}.</footer>`,
  };
}

/** All that the report says of the plan. The console shows the same. */
export function figureSections(report: Report): Content {
  const { adjustment, member } = report;
  return [
    keyFacts(report),
    attention(report),
    ratioSection(adjustment),
    methodSection(adjustment),
    deliverablesSection(adjustment),
    expiriesSection(adjustment),
    contractsSection(adjustment),
    membersSection(adjustment, member),
    comparisonSection(adjustment),
    overridesSection(adjustment),
    lotsSection(adjustment),
    strikesSection(adjustment),
    futuresSection(adjustment),
    equalisationSection(adjustment),
    closeOutSection(adjustment),
  ];
}

function stamp({ action: { status, events } }: Report): Content {
  if (status === 'ANNOUNCED') return markup`<p class="stamp open">Preview<small>Not yet applied</small></p>`;
  const event = events.findLast(({ kind }) => kind === status || kind === 'CORRECTED');
  const label = event?.kind === 'CORRECTED' ? 'Applied, corrected' : capitalised(words(status));
  return markup`<p class="stamp${status !== 'APPLIED' && ' open'}">${label}<small>${event && instantText(event.transaction.recordedAt)}</small></p>`;
}

function keyFacts({ action, adjustment }: Report): Content {
  const { isinBefore, isinAfter, reconciliation, series, members, method } = adjustment;
  const positions = members.reduce((count, member) => count + member.positions, 0);
  const facts: [string, Content][] = [
    ['Ex-date', action.effectiveDate],
    ['Last cum day', adjustment.lastCumDate],
    ['Method', capitalised(words(method))],
    ['Ratio', capitalised(ratioText(adjustment))],
    ['ISIN', isinBefore],
    ['ISIN from the ex-date', isinAfter === isinBefore ? 'Unchanged' : isinAfter],
    ['Covers', `${series.length} series, ${counted(positions, 'position')}`],
    [
      'Published table',
      reconciliation ? `${reconciliation.matching} agree, ${reconciliation.differing} differ` : 'None attached',
    ],
  ];
  return markup`<dl>${facts.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>\n`;
}

/** The API's warnings that tell what is held, by any firm that the caller may see. */
const ABOUT_HOLDINGS = /^(?:Equalisation|The reference price) is pending\b|^\w+ is held at /;

/** Everything that should give a signer pause, ahead of the figures. */
function attention({ action, adjustment, obstacles, member, viewer }: Report): Content {
  const { reconciliation, warnings, overrides, series, members } = adjustment;
  const { differing = 0, missingFromLedger = 0, missingFromTable = 0, choice } = reconciliation ?? {};
  const overridden = overrides.length + series.reduce((count, one) => count + one.overrides.length, 0);
  const pending = members.reduce((count, one) => count + one.pendingPositions, 0);
  const copyByStaff = member !== undefined && !viewer.member;
  const items = [
    action.status === 'REVERSED' && 'This action was reversed. Nothing below stands any longer.',
    differing > 0 &&
      `${counted(differing, 'figure differs', 'figures differ')} from the published table. ${
        choice ? CHOICES[choice] : 'It cannot be applied until the computed or the published figures are chosen.'
      }`,
    // They can come from other firms' trades.
    ...(member ? [] : obstacles)
      .filter(({ code }) => code !== 'PUBLISHED_DIFFERENCE')
      .map(({ message }) => `It cannot be applied yet: ${message}`),
    missingFromLedger > 0 &&
      `${counted(missingFromLedger, 'published figure has', 'published figures have')} no counterpart in the ledger.`,
    missingFromTable > 0 &&
      `${counted(missingFromTable, 'computed figure is', 'computed figures are')} not in the published table.`,
    overridden > 0 && `${counted(overridden, 'override replaces', 'overrides replace')} a rule or a computed figure.`,
    pending > 0 && `${counted(pending, 'open position waits', 'open positions wait')} for equalisation.`,
    action.status !== 'REVERSED' && awaitsCashInLieu(series) && CASH_IN_LIEU_WAITS,
    ...warnings.filter((warning) => !(copyByStaff && ABOUT_HOLDINGS.test(warning))),
  ].filter(Boolean);
  if (items.length === 0) return markup`<p>No warnings and no overrides.</p>\n`;
  return markup`<div class="attention"><h3>For attention</h3><ul>${items.map((item) => markup`<li>${item}</li>`)}</ul></div>\n`;
}

function history({ action, member }: Report): Content {
  return section(
    'Record',
    table(action.events, [
      { heading: 'When', cell: ({ transaction }) => instantText(transaction.recordedAt) },
      { heading: 'What', cell: ({ kind }) => capitalised(words(kind)) },
      { heading: 'Who', cell: ({ transaction }) => !member && transaction.actor },
      { heading: 'Why', cell: ({ transaction }) => !member && transaction.reason },
    ]),
  );
}

function signOff({ planHash, member, action }: Report): Content {
  const roles = member ? ['Checked by', 'Agreed by'] : ['Prepared by', 'Checked by', 'Head of operations'];
  const binding =
    action.status === 'ANNOUNCED' && ' Applied with this hash, exactly these figures are booked, or nothing is.';
  return section(
    'Sign-off',
    markup`<p>For notice ${action.noticeRef}, ${action.instrument.name}, with ex-date ${action.effectiveDate}.</p>`,
    planHash && !member && markup`<p>Plan hash <code>${planHash}</code>.${binding}</p>`,
    markup`<table class="signatures"><thead><tr><th>Role</th><th>Name</th><th>Signature</th><th>Date and time</th></tr></thead>
<tbody>${roles.map((role) => markup`<tr><td>${role}</td><td></td><td></td><td></td></tr>`)}</tbody></table>`,
  );
}
