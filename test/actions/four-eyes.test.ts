import { expect, test } from 'vitest';
import { isSamePerson } from '../../src/ledger/access/person.js';
import { listBusyCompany } from '../support/company.js';
import { deskOf } from '../support/desk.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk({ ledger: { fourEyes: true } });

async function operator(name: string) {
  const { token } = await desk.must('apiKeyCreate', { input: { name, role: 'OPERATOR' } }, 'token');
  return deskOf(desk.server, token);
}
const [maker, makerAgain, checker] = [await operator('maker'), await operator('maker'), await operator('checker')];
const hashOf = async (preview: string, args: object) => (await desk.query(preview, args, 'planHash')).planHash;
const approve = async (by: typeof maker, id: string) =>
  by.must('corporateActionApprove', { id, planHash: await hashOf('corporateActionPreview', { id }) });
const refused = async (field: string, args: object) =>
  (await desk.withoutWriting(() => maker.refusal(field, args))).code;

test('applying needs the approval of another person, not of another key in the same name', async () => {
  const id = await maker.announce((await listBusyCompany(desk, 'AA')).details);
  expect(await refused('corporateActionApply', { id })).toBe('APPROVAL_REQUIRED');
  await approve(maker, id);
  await approve(makerAgain, id);
  expect(await maker.refusal('corporateActionApply', { id })).toEqual({
    code: 'APPROVAL_REQUIRED',
    message: 'This plan for N-AAC is approved only by you. A second person must approve it.',
    field: null,
  });

  await approve(checker, id);
  await approve(checker, id);
  const { action } = await maker.must(
    'corporateActionApply',
    { id },
    'action { events { kind transaction { actor } } }',
  );
  expect(action.events.map(({ kind, transaction }) => `${kind} ${transaction.actor}`)).toEqual([
    'ANNOUNCED maker',
    'APPROVED maker',
    'APPROVED maker',
    'APPROVED checker',
    'APPLIED maker',
  ]);
});

test('an amendment voids the approval, even if it is amended back, and so does a new trade', async () => {
  const company = await listBusyCompany(desk, 'BB');
  const id = await maker.announce(company.details);
  const planHash = await hashOf('corporateActionPreview', { id });
  await approve(checker, id);
  await maker.must('corporateActionAmend', { id, input: { ...company.details, cumPrice: '11' } });
  await maker.must('corporateActionAmend', { id, input: company.details });
  expect(await refused('corporateActionApply', { id })).toBe('APPROVAL_REQUIRED');
  expect(await refused('corporateActionApprove', { id, planHash })).toBe('STALE_PLAN');

  await approve(checker, id);
  await company.post({ buyer: 'C1' });
  expect(await refused('corporateActionApply', { id })).toBe('APPROVAL_REQUIRED');
});

test('a correction and a reversal each need an approval of their own plan', async () => {
  const company = await listBusyCompany(desk, 'CC');
  const id = await maker.announce(company.details);
  await approve(checker, id);
  await maker.must('corporateActionApply', { id });

  const [input, reason] = [{ ...company.details, cumPrice: '5' }, 'Wrong close'];
  expect(await refused('corporateActionCorrect', { id, input, reason })).toBe('APPROVAL_REQUIRED');
  const planHash = await hashOf('corporateActionCorrectionPreview', { id, input });
  await checker.must('corporateActionApprove', { id, planHash, step: 'CORRECT', correction: input });
  expect(await refused('corporateActionCorrect', { id, input: { ...input, cumPrice: '6' }, reason })).toBe(
    'APPROVAL_REQUIRED',
  );
  expect(await refused('corporateActionReverse', { id, reason })).toBe('APPROVAL_REQUIRED');
  const { action } = await maker.must(
    'corporateActionCorrect',
    { id, input, reason },
    'action { adjustment { ratio } }',
  );
  expect(action.adjustment.ratio).toBe('0.9');

  const reversal = { id, step: 'REVERSE', planHash: await hashOf('corporateActionReversalPreview', { id }) };
  expect(
    await checker.must('corporateActionApprove', { ...reversal, onDifference: 'USE_PUBLISHED' }, 'warnings'),
  ).toMatchObject({
    warnings: ['onDifference is not used: a reversal computes no figures.'],
  });
  expect((await maker.must('corporateActionReverse', { id, reason }, 'action { status }')).action.status).toBe(
    'REVERSED',
  );
  await desk.expectIntact();
});

test('an approval stops counting when its key is revoked, and the next key can give it again', async () => {
  const id = await maker.announce((await listBusyCompany(desk, 'DD')).details);
  const input = { name: 'leaver', role: 'OPERATOR' };
  const { token, apiKey } = await desk.must('apiKeyCreate', { input }, 'token apiKey { id }');
  await approve(deskOf(desk.server, token), id);
  await approve(maker, id);
  await desk.must('apiKeyRevoke', { id: apiKey.id });
  expect(await desk.withoutWriting(() => maker.refusal('corporateActionApply', { id }))).toMatchObject({
    code: 'APPROVAL_REQUIRED',
    message: expect.stringContaining('approved with an API key that has since been revoked'),
  });
  await approve(await operator('leaver'), id);
  expect((await maker.must('corporateActionApply', { id }, 'action { status }')).action.status).toBe('APPLIED');
});

test('a key whose name differs only in how it is written is the same person', async () => {
  const id = await maker.announce((await listBusyCompany(desk, 'EE')).details);
  await approve(await operator('MA KER'), id);
  expect(await refused('corporateActionApply', { id })).toBe('APPROVAL_REQUIRED');
});

test.each([
  ['Ann', 'ann', true],
  ['a b', 'A\u00a0 B', true],
  ['\u00e9', 'E\u0301', true],
  ['ａｎｎ', 'ann', true],
  ['a\u200bn\u00adn', 'ann', true],
  ['straße', 'STRASSE', true],
  ['straße', 'STRAẞE', true],
  ['İl', 'il', true],
  ['ΟΣ Α', 'οσα', true],
  ['ann', 'anne', false],
  ['desk 1', 'desk 2', false],
])('%s and %s are one person: %s', (one, other, same) => {
  expect(isSamePerson({ id: 'key:1', name: one }, { id: 'key:2', name: other })).toBe(same);
});
