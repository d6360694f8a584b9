import { expect, test } from 'vitest';
import { EX, listCompany, split } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();

test('positions are found by part of a name, and by any ISIN or code that they have had', async () => {
  const [co, other] = [await listCompany(desk, 'MV'), await listCompany(desk, 'ZED')];
  await co.post({});
  await other.post({});
  const contracts = [{ code: 'MV', adjustedCode: 'MVO' }];
  await desk.apply(co.notice({ ...split('2', '1', 'REVERSE_SPLIT'), newIsin: co.newIsin, contracts }));

  const found = (search: string) => desk.positions(EX, { search, member: 'A' });
  for (const search of ['TRATIVE m', co.isin, co.newIsin.toLowerCase(), 'MV', ' mvo '])
    expect(await found(search)).toEqual(['A1 MVO 20 x50 10/0']);
  expect(await found('illustrative')).toHaveLength(2);
  for (const search of ['%', '_', "'", 'VO']) expect(await found(search)).toEqual([]);
  expect(await desk.positions(EX, { search: 'MV', code: 'ZED' })).toEqual([]);
  await expect(found(' ')).rejects.toThrow('Search for a name, an ISIN or a code');

  const member = await desk.as('MEMBER', 'B');
  expect(await member.positions(EX, { search: 'zed' })).toEqual(['B1 ZED 10 x100 0/10']);
});

test('case does not matter in letters outside ASCII either, whatever the locale of the database', async () => {
  const co = await listCompany(desk, 'NRD');
  await co.post({});
  await desk.must('instrumentAmend', { isin: co.isin, input: { name: 'Ørsted Société' }, reason: 'Renamed.' });

  for (const search of ['ørsted', 'SOCIÉTÉ', 'Ørsted Société'])
    expect(await desk.positions(EX, { search, member: 'A' })).toEqual(['A1 NRD 10 x100 10/0']);
});
