import { expect, test } from 'vitest';
import { listBusyCompany } from '../support/company.js';
import { sharedDesk } from '../support/shared-desk.js';

const desk = await sharedDesk();
const { sql, request } = desk.server;

const WRITTEN =
  `action_event adjustment cash_entry contract contract_terms isin_period journal_commit journal_footprint journal_transaction
  order_cancellation position position_entry series series_adjustment series_terms series_valuation`.split(/\s+/);

test('a failure at any step of applying, the commit included, leaves every table as it was', async () => {
  const company = await listBusyCompany(desk, 'AB');
  const id = await desk.announce(company.details);
  const before = await desk.tables();

  // Every statement that writes draws a number, and fails on zero. A sequence survives the rollback.
  await sql(`
    CREATE SEQUENCE fuse MINVALUE -1000;
    CREATE FUNCTION burn() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      IF nextval('fuse') = 0 THEN RAISE EXCEPTION 'injected on %', TG_TABLE_NAME; END IF;
      RETURN NULL;
    END $$;
    ${Object.keys(before)
      .map((table) => `CREATE TRIGGER burn AFTER INSERT OR UPDATE ON "${table}" EXECUTE FUNCTION burn();`)
      .join('\n')}`);

  let failures = 0;
  for (; failures < 100; failures++) {
    await sql(`SELECT setval('fuse', $1, false)`, [-failures]);
    const response = await request(`mutation { corporateActionApply(id: ${id}) { action { status } } }`);
    if (!response.errors) break;
    expect(response).toEqual({
      data: null,
      errors: [
        {
          message: 'The server could not complete the request. It is safe to send it again.',
          locations: [{ line: 1, column: 12 }],
          path: ['corporateActionApply'],
          extensions: { code: 'INTERNAL_SERVER_ERROR', requestId: expect.any(String) },
        },
      ],
    });
    expect(await desk.tables()).toEqual(before);
  }

  const after = await desk.tables();
  expect(
    Object.keys(after)
      .filter((table) => after[table] !== before[table])
      .sort(),
  ).toEqual(WRITTEN);
  expect(failures).toBeGreaterThanOrEqual(WRITTEN.length);
  expect(await company.positions(undefined, { member: 'A' })).toEqual([
    'A1 AB6 x105 3/0',
    'A1 ABC 9.5 x100 10/0',
    'A1 ABO 9.5 x5 10/0',
  ]);
  expect(await company.cash()).toEqual(['A1 EQUALISATION 5.00 EUR', 'B1 EQUALISATION -5.00 EUR']);
  await desk.expectIntact();
});
