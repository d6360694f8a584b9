import { createHash } from 'node:crypto';
import { getNamedType, isObjectType } from 'graphql';
import { afterAll, describe, expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.js';
import { startHttpServer } from '../../src/server/http-server.js';
import { connect } from '../subscriptions/socket.js';
import { CUM, EX, listBusyCompany } from '../support/company.js';
import { deskOf } from '../support/desk.js';
import { sharedDesk, userError } from '../support/shared-desk.js';
import { FIELD_RULES, ROLES, ROUTES } from './access-rules.js';
import { call, fieldsOf, nestedTypes, rootFields } from './access-walk.js';

const desk = await sharedDesk();
const { request, sql, ledger, adminToken } = desk.server;
const codesOf = async (query, token) =>
  (await request(query, {}, token)).errors?.map(({ extensions }) => extensions.code) ?? [];

const tokens = { 'no token': null, 'an unknown token': 'exd_unknown' };
for (const role of ROLES.EVERYONE) tokens[role] = (await desk.as(role, role === 'MEMBER' ? 'A' : undefined)).token;
const callers = Object.keys(tokens);
const verdictFor = (caller, roles) =>
  roles.includes(caller) ? 'allowed' : ROLES.EVERYONE.includes(caller) ? 'FORBIDDEN' : 'UNAUTHENTICATED';
const ruleOf = ({ kind, field }) => FIELD_RULES.get(`${schema.getRootType(kind)}.${field.name}`) ?? [];

describe('every route', async () => {
  const server = await startHttpServer({ host: '127.0.0.1', port: 0, ledger, adminToken });
  afterAll(() => server.stop());
  const nameOf = ({ method, url }) => `${method === 'HEAD' ? 'GET' : method} ${url}`;

  test('has its rule in the table', () => {
    expect(new Set(server.routes.map((route) => `${nameOf(route)} ${route.access}`))).toEqual(
      new Set(Object.entries(ROUTES).map((rule) => rule.join(' '))),
    );
  });

  test.each(callers)('answers %s as the table says', async (caller) => {
    const headers: Record<string, string> = tokens[caller] ? { authorization: `Bearer ${tokens[caller]}` } : {};
    for (const route of server.routes) {
      const path = route.url.replace(':kind', 'positions').replace('*', 'index.html');
      const response = await fetch(server.url + path, { method: route.method, headers, redirect: 'manual' });
      await response.arrayBuffer();
      const verdict = { 401: 'UNAUTHENTICATED', 403: 'FORBIDDEN', 500: 'failed' }[response.status] ?? 'allowed';
      const roles = ROLES[ROUTES[nameOf(route)]];
      expect(verdict, `${route.method} ${route.url}`).toBe(roles ? verdictFor(caller, roles) : 'allowed');
    }
  });
});

describe('every field', () => {
  const paging = ({ name }) => /(Connection|Edge)$/.test(name);

  test('has its rule in the table', () => {
    const types = [...nestedTypes, ...new Set(rootFields.map(({ kind }) => schema.getRootType(kind as any)!))];
    const names = (some) => some.flatMap((type) => fieldsOf(type).map(({ name }) => `${type}.${name}`));
    expect(names(types.filter((type) => !paging(type))).sort()).toEqual([...FIELD_RULES.keys()].sort());
    expect(new Set(names(types.filter(paging)).map((name) => name.split('.')[1]))).toEqual(
      new Set(['nodes', 'edges', 'pageInfo', 'totalCount', 'node', 'cursor']),
    );
  });

  test.each(ROLES.EVERYONE)('that %s can reach is open to it, or is one that reads null', (role) => {
    const reached = new Set(
      rootFields.filter((root) => ruleOf(root).includes(role)).map(({ field }) => getNamedType(field.type)),
    );
    const closed: string[] = [];
    for (const type of reached) {
      if (!isObjectType(type)) continue;
      for (const field of fieldsOf(type)) {
        reached.add(getNamedType(field.type));
        if (!paging(type) && !FIELD_RULES.get(`${type}.${field.name}`)?.includes(role))
          closed.push(`${type}.${field.name}`);
      }
    }
    // The isolation test reads each of these as a member and as staff.
    const hidden = [
      'ActionEvent.planHash',
      'CorporateActionPreview.planHash',
      'JournalTransaction.actor',
      'JournalTransaction.reason',
    ];
    expect(closed.sort()).toEqual(role === 'MEMBER' ? hidden : []);
  });

  test.each(callers)('of a root answers %s as the table says, and a denial writes nothing', async (caller) => {
    const socket = connect(desk.server.url, tokens[caller]);
    async function codes({ kind, field }) {
      const text = `${kind} { ${call(field, kind === 'subscription' ? { after: '"none"' } : {})} }`;
      if (kind !== 'subscription') return codesOf(text, tokens[caller]);
      const { errors, closed } = await socket.subscribe(text).next();
      return closed === 4403 ? ['UNAUTHENTICATED'] : errors.map(({ extensions }) => extensions.code);
    }
    async function walk(wanted: boolean) {
      for (const root of rootFields.filter((one) => ruleOf(one).includes(caller) === wanted)) {
        // A refusal of the made-up arguments comes from past the guard.
        const [verdict = 'allowed'] = (await codes(root)).filter((code) => !['INVALID', 'NOT_FOUND'].includes(code));
        expect(verdict, root.field.name).toBe(verdictFor(caller, ruleOf(root)));
      }
    }
    await desk.withoutWriting(() => walk(false));
    await walk(true);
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
