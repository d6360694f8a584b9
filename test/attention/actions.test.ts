import { expect, test } from 'vitest';
import { now } from '../history/support.js';
import { dividend, FRI, MON, openAttentionLedger, reason, saying, split, THU, TUE, WED } from './support.js';

const { desk, share, warningsOf } = await openAttentionLedger();
const [a, c] = [await desk.as('MEMBER', 'A'), await desk.as('MEMBER', 'C')];

async function announce(input: object) {
  const { action, warnings } = await desk.must('corporateActionAnnounce', { input }, 'action { id } warnings');
  return { id: action.id, warnings };
}
const previewed = async (id: string) =>
  (await desk.query('corporateActionPreview', { id }, 'adjustment { warnings }')).adjustment.warnings;

/** A holds a call in Amsterdam, and C one at Eurex. */
async function heldAtBoth(code: string) {
  const co = share();
  await co.buy(await co.option(code, '10'), 1);
  await co.eurex.buy(await co.eurex.option(`${code}X`, '10'), { buyer: 'C1' });
  return co;
}

test('an action is coming, can wait until its last cum day, falls due, and goes when it is applied', async () => {
  const co = share();
  await co.buy(await co.option('CM', '10'), 1);
  const { id } = await announce(co.notice(split('1', '2')));
  expect(await co.items(FRI)).toMatchObject([{ kind: 'ACTION_COMING', needsDoing: false }]);
  expect(await co.items(MON)).toMatchObject([{ kind: 'ACTION_COMING', needsDoing: true }]);
  expect(await co.items(FRI, { needsDoing: true })).toEqual([]);
  expect([await co.attention(TUE, a), await co.attention(TUE, c)]).toEqual([['ACTION_DUE 03-05'], []]);
  const [due] = await co.items(TUE);
  expect(await co.refused('attentionDismiss', { id: due.id, reason }, 'INVALID')).toContain('is no judgement');

  const knownAt = await now();
  await desk.must('corporateActionApply', { id });
  expect(await co.attention(TUE)).toEqual([]);
  expect(await desk.all('attention', { asOf: TUE, knownAt, filter: { isin: co.isin } }, 'id')).toEqual([
    { id: due.id },
  ]);
});

test('an action that needs a closing price is coming without one', async () => {
  const co = share();
  await co.buy(await co.option('NP', '10'), 1);
  await announce(co.notice({ ...dividend('1', '10'), cumPrice: undefined }));
  expect(await co.attention(FRI)).toEqual(['ACTION_COMING 03-05']);
});

test('a split that is forgotten at Eurex is told on the notice, its preview and the margin run there', async () => {
  const co = share();
  await co.buy(await co.option('FG', '10'), 1);
  const future = await co.eurex.future('FGX');
  await co.eurex.buy(future, { buyer: 'C1', price: '100', tradeDate: MON });
  await co.eurex.price(future, '100', MON);
  await desk.must('variationMarginBook', { venue: 'EUREX', date: MON, isin: co.isin });
  const { id, warnings } = await announce(co.notice(split('1', '2')));
  expect(warnings).toEqual(saying('is held at EUREX, which has no notice'));
  expect(await previewed(id)).toEqual(expect.arrayContaining(warnings));
  await desk.must('corporateActionApply', { id });
  expect((await co.explain(id, 'warnings')).warnings).toEqual(expect.arrayContaining(warnings));
  expect([await co.attention(MON, a), await co.attention(MON, c)]).toEqual([[], ['ACTION_MISSING_AT_VENUE 03-05']]);

  await co.eurex.price(future, '50', TUE);
  const run = { venue: 'EUREX', date: TUE, isin: co.isin, preview: true };
  expect(await warningsOf('variationMarginBook', run)).toEqual(saying('has no notice', 'from 100 on 2024-03-04 to 50'));
  await co.eurex.act(split('1', '2', 'BONUS_ISSUE'));
  expect(await co.attention(TUE)).toEqual(['MARGIN_NOT_RUN 03-05']);
});

test('a venue that does not adjust is dismissed, until that is taken back', async () => {
  const co = await heldAtBoth('ND');
  await co.act(split('1', '2'));
  const id = await co.dismiss(TUE, 'ACTION_MISSING_AT_VENUE');
  expect([await co.attention(TUE), await co.attention(TUE, c)]).toEqual([[], []]);
  const dismissed = (asker) =>
    asker.all('attention', { asOf: TUE, filter: { isin: co.isin, dismissed: true } }, 'dismissal { reason }');
  expect(await dismissed(desk)).toEqual([{ dismissal: { reason } }]);
  expect([await dismissed(c), await dismissed(a)]).toEqual([[{ dismissal: { reason: null } }], []]);
  expect(await desk.withoutWriting(() => desk.count('attentionDismiss', { id, reason }))).toBe(0);
  await desk.must('attentionDismissCancel', { id, reason });
  expect(await co.attention(TUE)).toEqual(['ACTION_MISSING_AT_VENUE 03-05']);
});

test.each(['', 'x', '2024-03-05-0123456789'])('the id %j is not found', async (id) => {
  expect(await desk.refusals('attentionDismiss', { id, reason })).toMatchObject([{ code: 'NOT_FOUND' }]);
});

test('a venue where the share is listed, but not held on the eve, lacks nothing', async () => {
  const co = share();
  await co.buy(await co.option('NH', '10'), 1);
  await co.eurex.buy(await co.eurex.option('NHX', '5'), { tradeDate: WED });
  await co.act(split('1', '2'));
  expect(await co.attention(THU)).toEqual([]);
});

test.each(['split', 'spin-off'])('one %s under two references looks repeated', async (what) => {
  const co = share();
  const code = what === 'split' ? 'RP' : 'RS';
  await co.buy(await co.option(code, '10'), 1);
  await co.instrument(co.spare[0]);
  const spinOff = { spunOffIsin: co.spare[0], sharesHeld: '5', sharesReceived: '1' };
  const event = what === 'split' ? split('1', '2') : { type: 'SPIN_OFF', terms: { spinOff } };
  await announce(co.notice(event));
  const { id, warnings } = await announce(co.notice({ ...event, effectiveDate: THU }));
  expect(warnings).toEqual(saying('looks like a repeat'));
  expect(await co.items(FRI, { needsDoing: true })).toMatchObject([{ kind: 'ACTION_LOOKS_REPEATED' }]);
  await desk.must('corporateActionCancel', { id });
  expect((await announce(co.notice({ ...event, effectiveDate: '2024-04-08' }))).warnings).toEqual([]);
  expect(await co.items(FRI, { needsDoing: true })).toEqual([]);
});

test('ratios that differ are one item, whose dismissal lapses with a new ratio', async () => {
  const co = await heldAtBoth('RD');
  await co.act(split('1', '2'));
  const input = co.eurex.notice(split('1', '4'));
  const { id, warnings } = await announce(input);
  expect(warnings).toEqual(saying('differ: 0.5 at EURONEXT_AMSTERDAM'));
  await co.dismiss(FRI, 'RATIOS_DIFFER');
  expect(await co.items(FRI, { kind: 'RATIOS_DIFFER' }, a)).toEqual([]);
  const amend = (after: string) =>
    warningsOf('corporateActionAmend', { id, input: { ...input, ...split('1', after) } });
  expect(await amend('5')).toEqual(saying('but 0.2 at EUREX'));
  expect(await co.attention(FRI, a)).toEqual(['RATIOS_DIFFER 03-05']);
  expect(await amend('2')).toEqual([]);
  await desk.must('corporateActionApply', { id });
  expect(await co.attention(TUE)).toEqual([]);

  const correction = { id, input: { ...input, ...split('1', '4') } };
  const shown = await desk.query('corporateActionCorrectionPreview', correction, 'adjustment { warnings }');
  expect(shown.adjustment.warnings).not.toContainEqual(expect.stringContaining('differ: 0.5'));
  correction.input = { ...input, ...split('1', '8') };
  const other = await desk.query('corporateActionCorrectionPreview', correction, 'adjustment { warnings }');
  expect(other.adjustment.warnings).toContainEqual(expect.stringContaining('but 0.125 at EUREX'));
});

test('one ratio, rounded by two rulebooks, does not differ', async () => {
  const co = await heldAtBoth('RR');
  await co.act(split('1', '3'));
  await co.eurex.act(split('1', '3'));
  expect(await co.items(TUE, { kind: 'RATIOS_DIFFER' })).toEqual([]);
});

test('equalisation is pending until it is priced and paid', async () => {
  const co = share();
  const call = await co.option('EQ', '10');
  await co.buy(call, 1);
  const id = await co.act(dividend('0.5', '10'));
  expect([await co.attention(TUE, a), await co.attention(TUE, c)]).toEqual([['EQUALISATION_PENDING 03-05'], []]);
  expect((await co.items(TUE))[0].message).toContain('Record the settlement prices of 2024-03-04');
  await co.price(call, '2', MON);
  await desk.must('equalisationBook', { actionId: id });
  expect(await co.attention(TUE)).toEqual([]);
});

test('pending equalisation counts an O-class that was divided off the same morning', async () => {
  const co = share();
  await co.buy(await co.option('EM', '10'), 1);
  await co.act({ ...dividend('0.5', '10'), sequence: 1, contracts: [{ code: 'EM', adjustedCode: 'EMO' }] });
  // R = 0.7 makes 142.86 of the 100 and 7.14 of the O-class's 5, so both are rounded.
  await co.act({ ...dividend('2.85', '9.5'), sequence: 2 });
  const pending = await co.items(TUE, { kind: 'EQUALISATION_PENDING' });
  expect(pending.map(({ message }) => /in (\d) series/.exec(message)![1]).sort()).toEqual(['1', '2']);
});
