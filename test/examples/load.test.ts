import { expect, onTestFinished, test } from 'vitest';
import { loadExamples } from '../../src/cli/examples/load.js';
import { parseDate, today } from '../../src/domain/business-date.js';
import { openLedger } from '../../src/ledger/ledger.js';
import { serveCli, spawnCli } from '../support/cli.js';
import { deskOf } from '../support/desk.js';
import { temporaryFolder } from '../support/folders.js';
import { editedSeeds, emptyLedger } from './support.js';

const ACTIONS = [
  '1 EXAMPLE-ALFA ANNOUNCED',
  '2 EXAMPLE-BRAVO APPLIED',
  '3 EXAMPLE-CHARLIE-1 REVERSED',
  '4 EXAMPLE-CHARLIE-1 APPLIED',
  '5 EXAMPLE-CHARLIE-2 APPLIED',
  '6 EXAMPLE-DELTA APPLIED',
  '7 CA/2009/239/A APPLIED',
  '8 130/09 APPLIED',
  '9 CA180524DE1 APPLIED',
  '10 CA190522DE1 APPLIED',
  '11 CA220526DE APPLIED',
  '12 USO-2020 APPLIED',
  '13 CMPT69790 APPLIED',
  '14 1095.19.10 APPLIED',
];

async function expectComplete(desk) {
  const actions = await desk.all('corporateActions', {}, 'id noticeRef status');
  expect(actions.sort((a, b) => a.id - b.id).map((a) => `${a.id} ${a.noticeRef} ${a.status}`)).toEqual(ACTIONS);
  // Nothing is left of the notices' series, which have all expired. Foxtrot's expiry is left for the reader to book.
  expect(await desk.positions(today(), { member: 'NORTH' })).toEqual([
    'NORTH-CLIENT ALF 20 x100 0/4',
    'NORTH-HOUSE AL6 x100 5/0',
    'NORTH-HOUSE ALF 18 x100 10/0',
    'NORTH-HOUSE BRO 9.5 x5 12/0',
    'NORTH-HOUSE BRV 9.5 x100 12/0',
    'NORTH-HOUSE CHA 20 x100 150/0',
    'NORTH-HOUSE DLT 48 x104.1667 6/0',
    'NORTH-HOUSE FOX 10 x100 10/0',
    'NORTH-HOUSE FOXF x100 2/0',
  ]);
  await desk.expectIntact();
}

const writes = async ({ server }) => (await server.sql('SELECT count(*)::int FROM journal_transaction'))[0].count;

test('loads once, beside API keys, and writes nothing at a later start', async () => {
  const desk = await emptyLedger();
  const { apiKey } = await desk.must('apiKeyCreate', { input: { name: 'Desk', role: 'OPERATOR' } }, 'apiKey { id }');
  await desk.must('apiKeyRevoke', { id: apiKey.id });
  expect(await loadExamples(desk.ledger)).toBe('LOADED');
  await expectComplete(desk);

  await desk.must('corporateActionApply', { id: '1' });
  const before = await writes(desk);
  expect(await loadExamples(desk.ledger)).toBe('ALREADY_LOADED');
  expect(await writes(desk)).toBe(before);
});

test('leaves alone a ledger that holds other data', async () => {
  const desk = await emptyLedger();
  await desk.must('memberCreate', { input: { code: 'A', name: 'Firm A', accounts: ['A1'] } });
  expect(await loadExamples(desk.ledger)).toBe('LEDGER_IN_USE');
  expect(await writes(desk)).toBe(1);
});

test('loads once when two servers start together', async () => {
  const desk = await emptyLedger();
  const rival = await openLedger({ databaseUrl: desk.server.databaseUrl });
  onTestFinished(() => rival.close());
  const outcomes = await Promise.all([loadExamples(desk.ledger), loadExamples(rival)]);
  expect(outcomes.sort()).toEqual(['ALREADY_LOADED', 'LOADED']);
  await expectComplete(desk);
});

test('resumes on a later day with the dates and action ids that it began with', async () => {
  const desk = await emptyLedger();
  const folder = await editedSeeds('ledger/01-alfa-to-apply.json', '"cumPrice": "20"', '"cumPrice": "-20"');
  const day = parseDate('2025-04-21');
  await expect(loadExamples(desk.ledger, { folder, day })).rejects.toThrow(/step 9 of 01-alfa-to-apply.json/);
  // As an announcement that was rolled back would.
  await desk.server.sql("SELECT nextval(pg_get_serial_sequence('corporate_action', 'id'))");

  expect(await loadExamples(desk.ledger)).toBe('LOADED');
  await expectComplete(desk);
  // It began on Easter Monday, so the ex-date is the day before Good Friday.
  const { action } = await desk.must('corporateActionApply', { id: '1' }, 'action { effectiveDate }');
  expect(action.effectiveDate).toBe('2025-04-17');
});

test('resumes after the server was killed while loading, and needs no second person', async () => {
  const desk = await emptyLedger();
  const env = {
    DATABASE_URL: desk.server.databaseUrl,
    EXDATE_DATA_DIR: await temporaryFolder(),
    EXDATE_FOUR_EYES: 'all',
  };
  const first = spawnCli(['serve', '--examples'], env);
  await expect.poll(() => writes(desk), { timeout: 60_000, interval: 10 }).toBeGreaterThan(10);
  expect((await first.stop('SIGKILL')).stdout).not.toContain('Loaded');

  const second = await serveCli(env, ['--examples']);
  expect(second.output.stdout).toContain('Loaded the examples.');
  await expectComplete(deskOf(second));
  expect(await deskOf(second).refusal('corporateActionApply', { id: '1' })).toMatchObject({
    code: 'APPROVAL_REQUIRED',
  });
});

test('does not resume once other data has been written', async () => {
  const desk = await emptyLedger();
  const folder = await editedSeeds('ledger/01-alfa-to-apply.json', '"kind": "OPTION"', '"kind": "SWAP"');
  await expect(loadExamples(desk.ledger, { folder })).rejects.toThrow(/step 2 of 01-alfa-to-apply.json.*SWAP/);
  await desk.must('memberCreate', { input: { code: 'A', name: 'Firm A', accounts: ['A1'] } });
  expect(await loadExamples(desk.ledger)).toBe('LEDGER_IN_USE');
});

test.each([
  ['ledger/00-members.json', '"memberCreate"', '"memberMake"', /step 1 of 00-members.json.*no mutation memberMake/],
  ['ledger/00-members.json', '"input"', '"inputs"', /memberCreate has no argument inputs/],
  ['ledger/01-alfa-to-apply.json', '$day-10', '$week', /01-alfa-to-apply.json.*not a relative date/],
  ['tables/tomra-2022-series.csv', ',310,101', ',310', /Line 2 of .*tomra-2022-series.csv needs 4 cells/],
])('names the place of a mistake in %s: %s', async (file, text, replacement, message) => {
  const { ledger } = await emptyLedger();
  await expect(loadExamples(ledger, { folder: await editedSeeds(file, text, replacement) })).rejects.toThrow(message);
});
