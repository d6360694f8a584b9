import { describe, expect, onTestFinished, test } from 'vitest';
import { arrayOf, select, selectInBulk, selectValues, sql as statement } from '../../src/database/sql.js';
import { CUM, DIVIDEND, EX, listBusyCompany, listCompany, split, TRADED } from '../support/company.js';
import { openDesk } from '../support/desk.js';
import { sharedDesk, userError } from '../support/shared-desk.js';

const desk = await sharedDesk();
const { sql } = desk.server;

/** Runs PL/pgSQL after each row is inserted, or at the commit, until the test ends. `attempt` counts from 1. */
async function onInsert(table: string, body: string, atCommit = false) {
  await sql(`
    CREATE SEQUENCE attempts;
    CREATE FUNCTION injected() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE attempt int := nextval('attempts');
    BEGIN ${body} RETURN NULL; END $$;
    CREATE CONSTRAINT TRIGGER injected AFTER INSERT ON ${table} ${atCommit ? 'INITIALLY DEFERRED' : ''}
      FOR EACH ROW EXECUTE FUNCTION injected()`);
  onTestFinished(async () => void (await sql('DROP FUNCTION injected CASCADE; DROP SEQUENCE attempts')));
}

describe('the database itself', async () => {
  const { post, ids } = await listCompany(desk, 'SQL');
  await post({});

  test('refuses to change or remove a row of any table but the cache of balances', async () => {
    const tables = await sql(`
      SELECT table_name AS name, min(column_name::text) AS field FROM information_schema.columns
      WHERE table_schema = 'public' AND table_name NOT IN ('position', '_prisma_migrations') GROUP BY 1`);
    expect(tables.map(({ name }) => name)).toEqual(expect.arrayContaining(['position_entry', 'cash_entry']));
    for (const { name, field } of tables) {
      const truncation = name.endsWith('_entry') ? [`TRUNCATE ${name}`] : [];
      for (const change of [`UPDATE ${name} SET ${field} = ${field}`, `DELETE FROM ${name}`, ...truncation]) {
        await expect(desk.server.ledger.primary.$executeRawUnsafe(change)).rejects.toThrow(`${name} is append-only`);
      }
    }
  });

  const entries = 'INSERT INTO position_entry (transaction_id, series_id, account_id, date, cause, long, short) VALUES';
  const entry = (series, long, short) => `(1, ${series}, 1, '${CUM}', 'TRADE', ${long}, ${short})`;
  const cash = 'INSERT INTO cash_entry (transaction_id, series_id, account_id, date, kind, currency, amount) VALUES';
  const payment = (currency, amount) => `(1, ${ids[0]}, 1, '${CUM}', 'EQUALISATION', '${currency}', ${amount})`;

  test.each([
    ['a long with no short', `${entries} ${entry(1, 1, 0)}`, 'longs must equal shorts in every series'],
    [
      'a short in another series',
      `${entries} ${entry(1, 1, 0)}, ${entry(2, 0, 1)}`,
      'longs must equal shorts in every series',
    ],
    [
      'cash that is a cent out',
      `${cash} ${payment('EUR', '1')}, ${payment('EUR', '-0.99')}`,
      'cash must sum to zero in every currency',
    ],
    [
      'euros against kroner',
      `${cash} ${payment('EUR', '1')}, ${payment('NOK', '-1')}`,
      'cash must sum to zero in every currency',
    ],
    ['a negative position', 'UPDATE position SET long = -1 WHERE account_id = 1', 'a position cannot be negative'],
  ])('refuses %s', async (_, change, message) => {
    await expect(sql(change)).rejects.toMatchObject({ code: '23514', message });
  });

  test('refuses a row about a series that names anything which does not exist', async () => {
    const company = await listCompany(desk, 'REF');
    await company.price(company.call(), '2');
    await desk.apply(company.notice(DIVIDEND));
    const references = await sql(`
      SELECT table_name AS name, column_name AS field FROM information_schema.columns
      WHERE table_name IN ('series', 'series_terms', 'series_adjustment', 'series_valuation', 'settlement_price')
        AND column_name LIKE '%\\_id'`);
    expect(references).toHaveLength(16);
    for (const { name, field } of references) {
      // A copy of a good row, but for that field and its own key.
      const changed = JSON.stringify({ id: 9999, series_id: ids[0], [field]: 8888 });
      const copy = `INSERT INTO ${name} SELECT (jsonb_populate_record(t, '${changed}')).* FROM (SELECT t FROM ${name} t LIMIT 1) good`;
      const message = expect.stringMatching(`^${name}.${field} names \\w+ 8888, which does not exist$`);
      await expect(sql(copy)).rejects.toMatchObject({ code: '23503', message });
    }
  });

  test('refuses a missing series between two that exist', async () => {
    const company = await listCompany(desk, 'GAP');
    const [{ missing }] = await sql(`SELECT nextval('series_id_seq')::int AS missing`);
    await company.list(company.call('11'));
    const insert = `
      INSERT INTO settlement_price (series_id, date, price, transaction_id)
      SELECT generate_series(${missing - 1}, ${missing + 1}), '${CUM}', 1, 1`;
    const message = `settlement_price.series_id names series ${missing}, which does not exist`;
    await expect(sql(insert)).rejects.toMatchObject({ code: '23503', message });
  });

  test.each([[['', 'NULL', 'null', 'a,b', '{x}', ' é€😀 ']], [['"', '\\', 'a\tb\n', '\\"']], [['a', null]]])(
    'gets the list %j as it was given',
    async (texts) => {
      const query = statement`SELECT unnest(${arrayOf(texts, 'text')})`;
      expect(await selectValues(desk.server.ledger.primary, query)).toEqual(texts);
    },
  );
});

describe('a conflict', async () => {
  const { trade } = await listCompany(desk, 'CFL');
  const fail = (times, state) => `IF attempt <= ${times} THEN RAISE EXCEPTION USING ERRCODE = '${state}'; END IF;`;

  describe.each(['deadlock_detected', 'serialization_failure'])('%s is retried', (state) => {
    test.each([
      ['in a raw query', false],
      ['at the commit', true],
    ])('%s', async (_, atCommit) => {
      await onInsert('trade', fail(2, state), atCommit);
      const input = [trade()];
      expect(await desk.count('tradesPost', { input })).toBe(1);
      expect(await sql('SELECT last_value FROM attempts')).toEqual([{ last_value: '3' }]);
      expect(await desk.all('trades', { filter: { reference: input[0].reference } }, 'quantity')).toEqual([
        { quantity: 10 },
      ]);
    });

    test('in a model query', async () => {
      await onInsert('member', fail(2, state));
      const input = { code: state, name: 'Illustrative', accounts: [] };
      expect((await desk.must('memberCreate', { input }, 'member { code }')).member).toEqual({ code: state });
    });
  });

  test('that lasts is given up', async () => {
    await onInsert('trade', fail(99, 'deadlock_detected'));
    expect(await desk.refusals('tradesPost', { input: [trade()] })).toEqual([
      userError('CONFLICT', null, 'tradesPost collided with other writers 6 times and wrote nothing. Send it again.'),
    ]);
  });
});

describe('limits of the stack', () => {
  test("an action may take longer than Prisma's default of five seconds", async () => {
    const { post, notice, positions } = await listCompany(desk, 'SLO');
    await post({});
    await onInsert('adjustment', 'PERFORM pg_sleep(5.1);');
    await desk.apply(notice(split('1', '2')));
    expect(await positions()).toEqual(['A1 SLO 5 x100 20/0', 'B1 SLO 5 x100 0/20']);
  });

  test('figures of more than twenty digits stay exact', async () => {
    const { post, price, call, notice, cash, isin } = await listCompany(desk, 'DIG');
    const figure = '400000000000000000000000.040000001';
    await post({ price: figure, quantity: 3 });
    await price(call(), figure);
    await desk.apply(notice(DIVIDEND));
    expect(await desk.all('trades', { filter: { isin } }, 'price')).toEqual([{ price: figure }]);
    // A quarter of the price, to the cent, times three.
    const amount = '300000000000000000000000.03';
    expect(await cash({ member: 'A' })).toEqual([`A1 EQUALISATION ${amount} EUR`]);
    expect(await desk.query('cashTotals', { filter: { isin, member: 'A' } }, 'amount')).toEqual([{ amount }]);
  });

  test('the largest positions, and their sum beyond 32 bits, reach the client', async () => {
    const { post, notice, positions } = await listCompany(desk, 'MAX');
    const quantity = 2_147_483_647;
    await post({ quantity }, { quantity, buyer: 'A2', seller: 'B2' });
    const id = await desk.apply(notice(DIVIDEND));
    expect(await positions(EX, { account: 'A1' })).toEqual(['A1 MAX 9.5 x105 2147483647/0']);
    expect(await desk.query('corporateAction', { id }, 'adjustment { members(member: "A") { longAfter } }')).toEqual({
      adjustment: { members: [{ longAfter: '4294967294' }] },
    });
  });

  test('a bigint that a number cannot hold is an error, never rounded', async () => {
    const read = (text) => select(desk.server.ledger.primary, statement`SELECT ${text}::bigint AS value`);
    expect(await read('9007199254740991')).toEqual([{ value: 9007199254740991 }]);
    await expect(read('9007199254740993')).rejects.toThrow('9007199254740993 is too large to be read as a number.');
    const inBulk = (text) =>
      selectInBulk(desk.server.ledger.primary, { value: statement`${text}::bigint` }, statement`(SELECT) one`);
    expect(await inBulk('9007199254740991')).toEqual([{ value: 9007199254740991 }]);
    await expect(inBulk('9007199254740993')).rejects.toThrow('is too large to be read as a number.');
  });

  test('11,000 accounts, at three parameters each, are created in one call', async () => {
    const accounts = Array.from({ length: 11_000 }, (_, i) => `Z${i}`);
    await desk.must('memberCreate', { input: { code: 'Z', name: 'Illustrative', accounts } });
    expect(await sql(`SELECT count(*)::int FROM account WHERE code LIKE 'Z%'`)).toEqual([{ count: 11_000 }]);
  });
});

test.each([
  ['Pacific/Kiritimati', -14 * 60, 'Pacific/Pago_Pago'],
  ['Pacific/Pago_Pago', 11 * 60, 'Pacific/Kiritimati'],
])(
  'days and instants hold with the process in %s (%i) and the database in %s',
  async (zone, offset, databaseTimeZone) => {
    const { TZ } = process.env;
    onTestFinished(() => void (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)));
    process.env.TZ = zone;
    expect(new Date(EX).getTimezoneOffset()).toBe(offset);

    const far = await openDesk({ databaseTimeZone });
    const { details, positions, isin } = await listBusyCompany(far, 'TZ');
    const id = await far.apply(details);
    const before = ['A1 TZ6 x100 3/0', 'A1 TZC 10 x100 10/0'];
    const after = ['A1 TZ6 x105 3/0', 'A1 TZC 9.5 x100 10/0', 'A1 TZO 9.5 x5 10/0'];
    expect(await positions('2024-02-29')).toEqual([]);
    expect([await positions(CUM, { member: 'A' }), await positions(EX, { member: 'A' })]).toEqual([before, after]);
    expect(
      await far.all('trades', { filter: { code: 'TZ6' } }, 'tradeDate series { expiry validFrom validTo }'),
    ).toEqual([{ tradeDate: TRADED, series: { expiry: '2024-06-21', validFrom: '2024-01-02', validTo: CUM } }]);
    expect(await far.all('cashEntries', { filter: { isin, member: 'A' } }, 'date amount')).toEqual([
      { date: EX, amount: '5.00' },
    ]);
    expect(await far.query('businessDays', { venue: 'EUREX', from: '2024-03-28', to: '2024-04-02' })).toEqual([
      '2024-03-28',
      '2024-04-02',
    ]);

    const { events } = await far.query('corporateAction', { id }, 'events { transaction { recordedAt } }');
    const [announced, applied] = events.map(({ transaction }) => transaction.recordedAt);
    const [stamp] = await far.server.sql('SELECT max(recorded_at) AS at FROM journal_commit');
    expect(applied).toBe(stamp.at.toISOString());
    expect(await far.positions(EX, { member: 'A' }, announced)).toEqual(before);
    expect(await far.positions(EX, { member: 'A' }, applied)).toEqual(after);
  },
);
