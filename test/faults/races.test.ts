import { expect, test } from 'vitest';
import { csv, importer, TRADE_HEADER } from '../imports/support.js';
import { DIVIDEND, EX, listCompany, split, TRADED } from '../support/company.js';
import { seededRandom } from '../support/random.js';
import { createMembers, durablePostgres, report, SCALE, SEED, TIMEOUT, times } from './rig.js';

const postgres = await durablePostgres();
const MIGRATION_LOCK = 72707369;

/** Two servers that reach an empty database at the same moment. */
async function startTogether() {
  const database = await postgres.createDatabase();
  const gate = await database.session();
  await gate.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
  const starting = Promise.all([database.serve(), database.serve()]);
  await Promise.race([starting, database.waitingFor('advisory', 2)]);
  await gate.query('COMMIT');
  const servers = await starting;
  await createMembers(servers[0].desk);
  return { database, servers, desk: servers[0].desk };
}

test('two servers start together, and twenty callers apply and reverse once', { timeout: TIMEOUT }, async () => {
  const { database, servers, desk } = await startTogether();
  expect(await database.sql('SELECT FROM _prisma_migrations GROUP BY migration_name HAVING count(*) > 1')).toEqual([]);
  const byTwenty = async (field: string, args: object) => {
    const answers = await Promise.all(times(20, (i) => servers[i % 2]!.desk.must(field, args, 'action { status }')));
    return answers.map(({ action }) => action.status);
  };

  for (let round = 0; round < SCALE; round++) {
    const code = `T${round}`;
    const company = await listCompany(desk, code);
    await company.post({});
    const id = await desk.announce(company.notice(split('1', '2')));
    expect(await byTwenty('corporateActionApply', { id })).toEqual(times(20, () => 'APPLIED'));
    expect(await company.positions()).toEqual([`A1 ${code} 5 x100 20/0`, `B1 ${code} 5 x100 0/20`]);
    expect(await byTwenty('corporateActionReverse', { id, reason: 'Withdrawn' })).toEqual(times(20, () => 'REVERSED'));
    expect(await company.positions()).toEqual([`A1 ${code} 10 x100 10/0`, `B1 ${code} 10 x100 0/10`]);
    const events = await database.sql('SELECT kind FROM action_event WHERE action_id = $1 ORDER BY id', [id]);
    expect(events.map(({ kind }) => kind)).toEqual(['ANNOUNCED', 'APPLIED', 'REVERSED']);
    await desk.expectIntact();
  }
});

test('a trade that races an action is adjusted, carried or refused, never stranded', { timeout: TIMEOUT }, async () => {
  const { database, servers, desk } = await startTogether();
  const random = seededRandom(SEED);
  const counts = { races: 4 * SCALE, adjusted: 0, carried: 0, refused: 0 };

  for (let round = 0; round < counts.races; round++) {
    const code = `R${round}`;
    const company = await listCompany(desk, code);
    await company.post({ quantity: 1000 });
    await company.price(company.call(), '2');
    const divides = round % 2 === 1;
    const contracts = [{ code, adjustedCode: `${code}O` }];
    const id = await desk.announce(company.notice(divides ? { ...DIVIDEND, contracts } : split('1', '2')));
    let held = 1000;

    async function trade(kind: string) {
      const [server, quantity] = [random.pick(servers), random.int(1, 9)];
      const closing = { buyer: 'B1', seller: 'A1', buyerEffect: 'CLOSE', sellerEffect: 'CLOSE' };
      const fields = { CLOSE: closing, LATE: { tradeDate: '2024-02-01' }, OVERCLOSE: { ...closing, quantity: 1500 } };
      const input = company.trade({ quantity, ...fields[kind] });
      if (kind === 'OVERCLOSE') {
        // More than was held on its day, though less than a split leaves.
        await server.desk.refusal('tradesPost', { input: [input] });
        counts.refused++;
        return;
      }
      if (kind === 'IMPORT') {
        const row = `${input.reference},${TRADED},Amsterdam,${code},202406,C,10,A1,B1,${quantity},0.5`;
        expect(await importer(server).post('trades', csv(TRADE_HEADER, row))).toMatchObject({ status: 200, booked: 1 });
      } else await server.desk.must('tradesPost', { input: [input] });
      held += kind === 'CLOSE' ? -quantity : quantity;
    }
    const kinds = ['OPEN', 'CLOSE', 'IMPORT', 'LATE', 'OVERCLOSE'];
    // The action sets off amid the trades of one of five callers.
    const [caller, step] = [random.int(0, 4), random.int(2, 3)];
    await Promise.all(
      times(5, async (own) => {
        for (let i = 0; i < 5; i++) {
          if (own === caller && i === step) await random.pick(servers).desk.must('corporateActionApply', { id });
          await trade(kinds[(own + i) % 5]!);
        }
      }),
    );

    const pair = (series: string, n: number) => [`A1 ${series} ${n}/0`, `B1 ${series} 0/${n}`];
    const expected = divides
      ? [...pair(`${code} 9.5 x100`, held), ...pair(`${code}O 9.5 x5`, held)]
      : pair(`${code} 5 x100`, 2 * held);
    expect(await company.positions(EX)).toEqual(expected.sort());
    await desk.expectIntact();
    const order = await database.sql(
      `SELECT c.sequence < (SELECT sequence FROM journal_commit JOIN adjustment USING (transaction_id) WHERE action_id = $1) AS first
       FROM trade JOIN journal_commit c USING (transaction_id) WHERE starts_with(reference, $2) AND quantity < 1000`,
      [id, `${code}-`],
    );
    for (const { first } of order) counts[first ? 'adjusted' : 'carried']++;
  }
  report('Races', counts);
  expect(Math.min(counts.adjusted, counts.carried)).toBeGreaterThan(0);
  expect(counts.adjusted + counts.carried).toBe(20 * counts.races);
});

test('a request sees one moment, and so do its pages, while others write', { timeout: TIMEOUT }, async () => {
  const { servers, desk } = await startTogether();
  const reader = servers[1];
  const company = await listCompany(desk, 'ONE');
  await company.post(...times(30, () => ({ quantity: 1 })));
  const read = `query ($isin: Isin) {
    first: positions(asOf: "${EX}", filter: { isin: $isin, account: "A1" }) { nodes { long series { strike } } }
    trades(filter: { isin: $isin }, first: 1000) { nodes { quantity } }
    second: positions(asOf: "${EX}", filter: { isin: $isin, account: "B1" }) { nodes { short } }
  }`;
  const strikes = new Set<string>();
  async function look() {
    const { first, trades, second } = await reader.gql(read, { isin: company.isin });
    const { long, series } = first.nodes[0];
    const due = trades.nodes.length * { 10: 1, 5: 2 }[series.strike]!;
    expect([Number(long), Number(second.nodes[0].short)]).toEqual([due, due]);
    strikes.add(series.strike);
  }
  async function lookDuring(work: Promise<unknown>) {
    let going = true;
    const looking = times(3, async () => {
      for (let i = 0; i < 10_000 && going; i++) await look();
    });
    await Promise.all([work.finally(() => (going = false)), ...looking]);
    await look();
  }
  for (let round = 0; round < 2 * SCALE; round++) {
    const id = await desk.announce(company.notice({ ...split('1', '2'), noticeRef: `ONE-${round}` }));
    await lookDuring(Promise.all([desk.must('corporateActionApply', { id }), company.post({ quantity: 1 })]));
    await lookDuring(desk.must('corporateActionReverse', { id, reason: 'Withdrawn' }));
  }
  expect([...strikes].sort()).toEqual(['10', '5']);

  // Between pages, which alternate between the servers, rows appear, vanish and change on both sides of the cursor.
  const strikeList = times(6, (i) => String(10 + 2 * i));
  const paged = await listCompany(desk, 'PAGE', { strikes: strikeList });
  await paged.post(...strikeList.map((strike) => ({ series: paged.call(strike) })));
  const closing = { buyer: 'B1', seller: 'A1', buyerEffect: 'CLOSE', sellerEffect: 'CLOSE' };
  const writes = [
    () => paged.post({ series: paged.call('20'), ...closing }, closing),
    () => paged.post(...strikeList.map((strike) => ({ series: paged.call(strike), buyer: 'A2', seller: 'C1' }))),
    () => desk.apply(paged.notice(split('1', '2'))),
  ];
  const lines: string[] = [];
  let after;
  for (let page = 0; page < 4; page++) {
    const { nodes, pageInfo } = await servers[page % 2]!.desk.query(
      'positions',
      { asOf: EX, filter: { isin: paged.isin }, first: 3, after },
      'nodes { account { code } series { strike } long short } pageInfo { hasNextPage endCursor }',
    );
    lines.push(...nodes.map(({ account, series, long, short }) => `${account.code} ${series.strike} ${long}/${short}`));
    expect(pageInfo.hasNextPage).toBe(page < 3);
    after = pageInfo.endCursor;
    await writes[page]?.();
  }
  expect(lines.sort()).toEqual(strikeList.flatMap((strike) => [`A1 ${strike} 10/0`, `B1 ${strike} 0/10`]).sort());
  await desk.expectIntact();
});
