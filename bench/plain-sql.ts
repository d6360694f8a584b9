import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';

// The evening with no checks, locks or history. It reads Exdate's contracts, series and accounts, and writes its own tables.

const TABLES = `
  CREATE TABLE plain_series (
    id serial PRIMARY KEY, contract_id int, expiry date, option_right option_right, strike numeric, listed_on date,
    UNIQUE (contract_id, expiry, option_right, strike));
  CREATE TABLE plain_price (series_id int, date date, price numeric, PRIMARY KEY (series_id, date));
  CREATE TABLE plain_trade (
    id bigserial PRIMARY KEY, reference text UNIQUE, date date, series_id int, buyer_id int, seller_id int,
    quantity int, price numeric);
  CREATE TABLE plain_entry (
    series_id int, account_id int, date date, trade_id bigint, long bigint, short bigint,
    PRIMARY KEY (series_id, account_id, date, trade_id));
  CREATE TABLE plain_position (account_id int, series_id int, long bigint, short bigint, PRIMARY KEY (account_id, series_id));
  CREATE TABLE plain_margin (account_id int, series_id int, date date, amount numeric, PRIMARY KEY (series_id, account_id, date))`;

const TERMS = 'venue text, code text, expiry date, option_right option_right, strike numeric';
/** Every condition is an equality, and the contracts are found first, so that the join is one hash on all the terms. */
const WITH_SERIES = `
  file f JOIN contract c USING (venue, code)
  JOIN series_terms t ON t.contract_id = c.id AND t.expiry = f.expiry AND coalesce(t.strike, 0) = coalesce(f.strike, 0)
    AND coalesce(t.option_right, 'CALL') = coalesce(f.option_right, 'CALL')`;
/** Left to itself, the planner pairs each row with that strike of every share, and takes four times as long. */
const AS_WRITTEN =
  'SET LOCAL join_collapse_limit = 1; SET LOCAL enable_nestloop = off; SET LOCAL enable_mergejoin = off';

/** For each kind of file, its columns and the statement that books it. */
const IMPORTS = {
  series: [
    `${TERMS}, listed_on date`,
    `INSERT INTO plain_series (contract_id, expiry, option_right, strike, listed_on)
     SELECT c.id, expiry, option_right, strike, listed_on FROM file JOIN contract c USING (venue, code)`,
  ],
  prices: [
    `${TERMS}, date date, price numeric`,
    `INSERT INTO plain_price SELECT t.series_id, f.date, f.price FROM ${WITH_SERIES}`,
  ],
  trades: [
    `reference text, date date, ${TERMS}, buyer text, seller text, quantity int, price numeric`,
    `WITH traded AS (
       INSERT INTO plain_trade (reference, date, series_id, buyer_id, seller_id, quantity, price)
       SELECT f.reference, f.date, t.series_id, b.id, s.id, f.quantity, f.price
       FROM ${WITH_SERIES} JOIN account b ON b.code = f.buyer JOIN account s ON s.code = f.seller
       RETURNING *
     ), entered AS (
       INSERT INTO plain_entry SELECT series_id, side.account_id, date, id, side.long, side.short
       FROM traded, LATERAL (VALUES (buyer_id, quantity, 0), (seller_id, 0, quantity)) side (account_id, long, short)
       RETURNING *
     )
     INSERT INTO plain_position AS p SELECT account_id, series_id, sum(long), sum(short) FROM entered GROUP BY 1, 2
     ON CONFLICT (account_id, series_id) DO UPDATE SET long = p.long + excluded.long, short = p.short + excluded.short`,
  ],
} as const;
export type FileKind = keyof typeof IMPORTS;

const close = (date: string): string => `
  SELECT FROM plain_position p WHERE NOT EXISTS (SELECT FROM plain_price WHERE series_id = p.series_id AND date = '${date}');
  INSERT INTO plain_margin
  SELECT p.account_id, p.series_id, today.date, (p.long - p.short) * t.lot_size * (today.price - coalesce(before.price, today.price))
  FROM plain_position p JOIN series_terms t ON t.series_id = p.series_id AND t.option_right IS NULL
  JOIN plain_price today ON today.series_id = p.series_id AND today.date = '${date}'
  LEFT JOIN plain_price before ON before.series_id = p.series_id AND before.date = today.date - 1`;

const positions = (date: string): string => `
  COPY (
    SELECT '${date}', m.code, a.code, c.venue, c.code, c.kind, i.isin, t.expiry, t.option_right, t.strike, t.version,
      t.lot_size, p.series_id, p.long, p.short, p.long - p.short
    FROM plain_position p JOIN account a ON a.id = p.account_id JOIN member m ON m.id = a.member_id
    JOIN series_terms t USING (series_id) JOIN contract c ON c.id = t.contract_id
    JOIN isin_period i ON i.instrument_id = t.instrument_id
    ORDER BY p.account_id, p.series_id
  ) TO STDOUT (FORMAT csv, HEADER)`;

const FAULTS = `
  SELECT series_id FROM plain_position p
  FULL JOIN (SELECT account_id, series_id, sum(long) AS long, sum(short) AS short FROM plain_entry GROUP BY 1, 2) e
    USING (account_id, series_id)
  WHERE (p.long, p.short) IS DISTINCT FROM (e.long, e.short)
  UNION ALL
  SELECT series_id FROM plain_entry GROUP BY series_id, date HAVING sum(long) <> sum(short)
  UNION ALL
  SELECT t.series_id FROM plain_trade t
  LEFT JOIN (SELECT trade_id, sum(long) AS long FROM plain_entry GROUP BY 1) e ON e.trade_id = t.id
  WHERE e.long IS DISTINCT FROM t.quantity`;

/** Each piece of work gives the count of rows of its last statement. */
export interface PlainSql {
  /** Puts the rows where PostgreSQL can read them, and returns the work of importing them. */
  prepareImport(kind: FileKind, rows: readonly string[]): Promise<() => Promise<number>>;
  closeDay(date: string): Promise<number>;
  exportPositions(date: string): Promise<number>;
  countFaults(): Promise<number>;
  /** As Exdate does after a large write. */
  analyse(): Promise<unknown>;
}

export async function withPlainSql<T>(url: string, work: (plain: PlainSql) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'exdate-files-'));
  const client = new pg.Client({ connectionString: url, options: '-c jit=off' });
  /** Statements that are sent together are one transaction. */
  const run = async (statements: string): Promise<number> =>
    [await client.query(statements)].flat().at(-1)?.rowCount ?? 0;
  try {
    await chmod(folder, 0o755);
    await client.connect();
    await run(`${TABLES}; ANALYZE`);
    return await work({
      async prepareImport(kind, rows) {
        const [[columns, book], path] = [IMPORTS[kind], join(folder, kind)];
        await writeFile(path, `${rows.join('\n')}\n`);
        await chmod(path, 0o644);
        const copy = `COPY file FROM ${pg.escapeLiteral(path)} (FORMAT csv)`;
        return () => run(`${AS_WRITTEN}; CREATE TEMPORARY TABLE file (${columns}) ON COMMIT DROP; ${copy}; ${book}`);
      },
      closeDay: (date) => run(close(date)),
      exportPositions: (date) => run(positions(date)),
      countFaults: () => run(FAULTS),
      analyse: () => run('ANALYZE plain_price, plain_trade, plain_entry, plain_position'),
    });
  } finally {
    await client.end();
    await rm(folder, { recursive: true, force: true });
  }
}
