import { createHash } from 'node:crypto';
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
} from 'graphql';
import { describe, expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.js';
import { CUM, EX, listBusyCompany } from '../support/company.js';
import { deskOf, isinOf } from '../support/desk.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();
const { request, sql } = desk.server;
const codesOf = async (query, token) =>
  (await request(query, {}, token)).errors?.map(({ extensions }) => extensions.code) ?? [];

/** The least literal of a type that passes validation. */
function literalOf(wrapped) {
  const type = getNullableType(wrapped);
  if (isListType(type)) return '[]';
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type)) return `{ ${required(Object.values(type.getFields()))} }`;
  return { Int: '1', Boolean: 'true', Decimal: '"1"', Date: `"${CUM}"`, Isin: `"${isinOf(9)}"` }[String(type)] ?? '""';
}
const required = (fields) =>
  fields
    .filter(({ type }) => isNonNullType(type))
    .map(({ name, type }) => `${name}: ${literalOf(type)}`)
    .join(', ');

const operations = Object.entries({ query: schema.getQueryType()!, mutation: schema.getMutationType()! }).flatMap(
  ([kind, root]) =>
    Object.values(root.getFields()).map(({ name, args, type }) => {
      const selection = isLeafType(getNamedType(type)) ? '' : '{ __typename }';
      return { kind, name, text: `${kind} { ${name}${required(args) && `(${required(args)})`} ${selection} }` };
    }),
);

describe('roles', () => {
  async function denied(token: string | null, code: string) {
    const names: string[] = [];
    for (const { name, text } of operations) if ((await codesOf(text, token)).includes(code)) names.push(name);
    return names.sort();
  }
  const mutations = operations.filter(({ kind }) => kind === 'mutation').map(({ name }) => name);
  const staffOnly = ['integrity', 'corporateActionCorrectionPreview', 'corporateActionReversalPreview'];

  test.each([null, 'exd_unknown'])('the token %s opens no field', async (token) => {
    expect(await desk.withoutWriting(() => denied(token, 'UNAUTHENTICATED'))).toEqual(
      operations.map(({ name }) => name).sort(),
    );
  });

  test.each([
    ['ADMIN', undefined, []],
    ['OPERATOR', undefined, ['apiKeys', 'apiKeyCreate', 'apiKeyRevoke']],
    ['ANALYST', undefined, ['apiKeys', ...mutations]],
    ['MEMBER', 'A', ['apiKeys', ...staffOnly, ...mutations]],
  ])('%s is forbidden only what its role leaves out', async (role, member, forbidden) => {
    const { token } = await desk.as(role, member);
    expect(await denied(token, 'FORBIDDEN')).toEqual(forbidden.sort());
  });

  test('a denial names the roles that would do', async () => {
    const { token } = await desk.as('ANALYST');
    expect((await request('mutation { tradesPost(input: []) { count } }', {}, token)).errors).toEqual([
      {
        message: 'tradesPost needs the role ADMIN or OPERATOR, not ANALYST.',
        locations: [{ line: 1, column: 12 }],
        path: ['tradesPost'],
        extensions: { code: 'FORBIDDEN' },
      },
    ]);
  });
});

describe('a member', async () => {
  const { details, isin } = await listBusyCompany(desk, 'AB');
  const id = await desk.apply(details);
  const [a, c] = [await desk.as('MEMBER', 'A'), await desk.as('MEMBER', 'C')];

  test.each([
    ['positions', 3],
    ['journalEntries', 3],
    ['cashEntries', 1],
    ['orders', 1],
    ['trades', 2],
  ])('reads its own %s alone, whatever it asks for', async (field, totalCount) => {
    const selection = `totalCount nodes { account${field === 'trades' ? ': buyer' : ''} { code } }`;
    const read = (who, filter) => who.query(field, { asOf: EX, filter }, selection);
    const none = { totalCount: 0, nodes: [] };
    expect(await read(a, {})).toEqual({ totalCount, nodes: Array(totalCount).fill({ account: { code: 'A1' } }) });
    for (const filter of [{}, { member: 'A' }, { account: 'A1' }, { account: 'CCP' }])
      expect(await read(c, filter)).toEqual(none);
  });

  test('gets nothing from the cursor of someone who sees more', async () => {
    const { pageInfo } = await desk.query('positions', { asOf: EX, first: 1 }, 'pageInfo { endCursor }');
    expect(await c.query('positions', { asOf: EX, after: pageInfo.endCursor }, 'nodes { net }')).toEqual({ nodes: [] });
  });

  test('is not told its counterparty, or who booked a trade', async () => {
    const selection = 'trade { buyer { code } seller { code } sellerEffect } transaction { actor }';
    const args = { filter: { code: 'AB6', cause: 'TRADE', account: 'A1' } };
    expect(await a.all('journalEntries', args, selection)).toEqual([
      { trade: { buyer: { code: 'A1' }, seller: null, sellerEffect: null }, transaction: { actor: null } },
    ]);
    expect(await (await desk.as('ANALYST')).all('journalEntries', args, selection)).toEqual([
      {
        trade: { buyer: { code: 'A1' }, seller: { code: 'B1' }, sellerEffect: 'OPEN' },
        transaction: { actor: 'admin' },
      },
    ]);
  });

  test("reads reference data and an action's terms, but no other firm", async () => {
    const selection = 'planHash adjustment { ratio positions(member: "A") { totalCount } members { cash } }';
    expect(await c.query('corporateActionPreview', { id }, selection)).toEqual({
      planHash: null,
      adjustment: { ratio: '0.95', positions: { totalCount: 0 }, members: [] },
    });
    expect(await c.query('series', { asOf: EX, filter: { isin } }, 'totalCount')).toEqual({ totalCount: 3 });
    expect(await c.all('members', {}, 'code')).toEqual([{ code: 'C' }]);
    expect(await c.query('cashTotals', { filter: { member: 'A' } }, 'amount')).toEqual([]);
    expect(
      await codesOf(`{ statement(member: "A", from: "${CUM}", to: "${EX}") { cash { amount } } }`, c.token),
    ).toEqual(['NOT_FOUND']);
  });
});

describe('an API key', () => {
  test('is stored as a hash, is listed, and stops working when revoked', async () => {
    const input = { name: 'Back office', role: 'MEMBER', member: 'B' };
    const { token, apiKey } = await desk.must('apiKeyCreate', { input }, 'token apiKey { id }');
    const { id } = apiKey;
    const [row] = await sql('SELECT * FROM api_key WHERE id = $1', [id]);
    expect(row.token_hash).toBe(createHash('sha256').update(token).digest('hex'));
    expect(JSON.stringify(row)).not.toContain(token.slice(4));

    const described = { name: 'Back office', role: 'MEMBER', member: { code: 'B' } };
    expect(await deskOf(desk.server, token).query('viewer', {}, 'name role member { code }')).toEqual(described);
    const listed = (revoked) => desk.all('apiKeys', { revoked }, 'name role member { code } revokedAt');
    expect(await listed(false)).toContainEqual({ ...described, revokedAt: null });

    await desk.must('apiKeyRevoke', { id });
    expect(await codesOf('{ viewer { name } }', token)).toEqual(['UNAUTHENTICATED']);
    expect(await listed(true)).toEqual([{ ...described, revokedAt: expect.stringMatching(/^\d{4}-.*Z$/) }]);
    expect(await desk.refusals('apiKeyRevoke', { id })).toEqual([]);
  });

  test.each([
    [{ role: 'MEMBER' }, 'INVALID', 'A MEMBER key needs a member, and no other key takes one.'],
    [{ role: 'ANALYST', member: 'A' }, 'INVALID', 'A MEMBER key needs a member, and no other key takes one.'],
    [{ role: 'MEMBER', member: 'Z' }, 'NOT_FOUND', 'There is no member "Z".'],
  ])('for %j is refused', async (fields, code, message) => {
    expect(await desk.refusals('apiKeyCreate', { input: { name: 'Key', ...fields } })).toEqual([
      userError(code, 'input.member', message),
    ]);
  });
});
