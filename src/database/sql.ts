import { dateOfInstant } from '../domain/business-date.js';
import { Prisma } from '../generated/prisma/client.js';
import { type Db, PREPARED_MARK } from './client.js';

/** Parameterised SQL. Values become parameters; only `raw` becomes text, and it never sees input. */
export type Sql = Prisma.Sql;
export const { sql, raw } = Prisma;

/**
 * Put anywhere in a statement, it has PostgreSQL keep the statement and its plan. For hot statements alone, whose
 * plan is right whatever the parameters and the statistics.
 */
export const PREPARED = raw(PREPARED_MARK);

export type Cell = string | number | boolean | null | undefined;
/** A table held in memory: for each column, its SQL type and how to read it off an item. */
export type Columns<T> = Record<string, [type: string, read: (item: T, index: number) => Cell]>;

/** Runs a query. Columns come back in camelCase: numerics as decimal text, dates as YYYY-MM-DD, bigints as numbers. */
export async function select<Row>(db: Db, query: Sql): Promise<Row[]> {
  const rows = await db.$queryRaw<Record<string, unknown>[]>(query);
  const names = Object.keys(rows[0] ?? {}).map((name) => [name, camelCase(name)] as const);
  return rows.map((row) => {
    const result: Record<string, unknown> = {};
    for (const [column, key] of names) result[key] = plain(row[column]);
    return result as Row;
  });
}

/** The one column of a query, as a list. */
export async function selectValues<Value>(db: Db, query: Sql): Promise<Value[]> {
  return (await select<Record<string, Value>>(db, query)).flatMap((row) => Object.values(row));
}

/** The expression for each field of a row. A numeric must go through `asDecimalText`, or it would arrive as a float. */
export type Fields<Row> = Record<keyof Row, Sql>;

/** Fields as the list after SELECT. */
export function columnsOf<Row>(fields: Fields<Row>): Sql {
  return Prisma.join(Object.entries<Sql>(fields).map(([name, value]) => sql`${value} AS ${raw(`"${name}"`)}`));
}

export function asDecimalText(numeric: Sql): Sql {
  return sql`trim_scale(${numeric})::text`;
}

/**
 * Selects fields from `source`, which is all that follows FROM. They travel as one JSON text, column by column, since
 * Prisma takes several times as long to convert thousands of wide rows cell by cell. Each row starts as a copy of
 * `spare`, whose fields the caller fills: V8 is slow to add one to a copy.
 */
export async function selectInBulk<Row, Spare = object>(
  db: Db,
  fields: Fields<Row>,
  source: Sql,
  spare?: Record<keyof Spare, null>,
): Promise<(Row & Spare)[]> {
  const names = Object.keys(fields);
  const arrays = raw(names.map((name) => `array_agg(bulk."${name}")`).join(', '));
  const query = sql`SELECT json_build_array(${arrays})::text FROM (SELECT ${columnsOf(fields)} FROM ${source}) bulk`;
  const columns = JSON.parse((await selectValues<string>(db, query)).join()) as (unknown[] | null)[];
  const blank = Object.fromEntries([...names, ...Object.keys(spare ?? {})].map((name) => [name, null]));
  return (columns[0] ?? []).map((_, place) => {
    const row: Record<string, unknown> = { ...blank };
    names.forEach((name, column) => (row[name] = exact(columns[column]?.[place])));
    return row as Row & Spare;
  });
}

/** Runs a statement and returns how many rows it wrote. */
export function execute(db: Db, statement: Sql): Promise<number> {
  return db.$executeRaw(statement);
}

function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** A number that is not a safe integer may have been rounded on its way here. */
function exact(value: unknown, stored = value): unknown {
  if (typeof value !== 'number' || Number.isSafeInteger(value)) return value;
  throw new Error(`${String(stored)} is too large to be read as a number.`);
}

function plain(value: unknown): unknown {
  if (typeof value === 'bigint') return exact(Number(value), value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return dateOfInstant(value);
  return Prisma.Decimal.isDecimal(value) ? value.toFixed() : value;
}

/** A list as one parameter, so that its length is not bound by the limit on parameters. */
export function arrayOf(values: Iterable<Cell>, type = 'int'): Sql {
  const cells = [...values];
  // JSON is far quicker than a loop. It differs in its escapes, and would pass off a NaN as a null.
  const json = JSON.stringify(cells);
  const elements = json.includes('\\') || json.includes('null') ? cells.map(elementOf).join() : json.slice(1, -1);
  return sql`${`{${elements}}`}::${raw(type)}[]`;
}

function elementOf(value: Cell): Cell {
  return typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : (value ?? 'NULL');
}

const MAX_RUNS = 16;

/** A condition that a column is one of some ids. Series are listed in runs, which plan far quicker as ranges. */
export function oneOf(ids: Iterable<number>): (column: Sql) => Sql {
  const sorted = [...ids].sort((a, b) => a - b);
  const runs: { first: number; last: number }[] = [];
  for (const id of sorted) {
    const run = runs.at(-1);
    if (run && id <= run.last + 1) run.last = id;
    else runs.push({ first: id, last: id });
  }
  if (runs.length === 0 || runs.length > MAX_RUNS) {
    const list = arrayOf(new Set(sorted));
    return (column) => sql`${column} = ANY (${list})`;
  }
  return (column) =>
    sql`(${Prisma.join(
      runs.map(({ first, last }) => sql`${column} BETWEEN ${first}::int AND ${last}::int`),
      ' OR ',
    )})`;
}

/** JSON texts as one document, which spares escaping each quote and reading it back. */
function jsonArrayOf(texts: readonly Cell[], type: string): Sql {
  return sql`ARRAY(SELECT ${raw(type)}_array_elements(${`[${texts.join(',')}]`}::text::${raw(type)}))`;
}

/** From this many rows on, a value that they all share is worth sending, and parsing, only once. */
const MANY = 500;

function columnOf(values: readonly Cell[], type: string): Sql {
  if (values.length >= MANY && values.every((value) => value === values[0])) {
    return sql`array_fill((${arrayOf(values.slice(0, 1), type)})[1], ARRAY[${values.length}::int])`;
  }
  return (type.startsWith('json') ? jsonArrayOf : arrayOf)(values, type);
}

/** Items as a table for a FROM clause. */
export function tableOf<T>(alias: string, items: readonly T[], columns: Columns<T>): Sql {
  const arrays = Object.values(columns).map(([type, read]) => columnOf(items.map(read), type));
  return sql`unnest(${Prisma.join(arrays)}) AS ${raw(`${alias} (${Object.keys(columns).join(', ')})`)}`;
}

/** An INSERT of all the items in one statement. Serial ids follow their order. */
export function insertInto<T>(table: string, items: readonly T[], columns: Columns<T>): Sql {
  const names = Object.keys(columns).join(', ');
  return sql`INSERT INTO ${raw(`${table} (${names})`)} SELECT * FROM ${tableOf('item', items, columns)}`;
}

/** Runs such an INSERT, and returns the new ids in the items' order. */
export async function insertedIds(db: Db, insert: Sql): Promise<number[]> {
  const query = sql`WITH inserted AS (${insert} RETURNING id) SELECT json_agg(id ORDER BY id) FROM inserted`;
  return (await selectValues<number[] | null>(db, query))[0] ?? [];
}

/** For each row before it, runs a query by itself. The fence keeps it a probe of an index, however many rows there are. */
export function probe(query: Sql): Sql {
  return sql`LATERAL (${query} OFFSET 0)`;
}

/**
 * A condition that the planner takes to keep 99.5% of rows, whatever the statistics say: it has none on a CASE, and
 * assumes that few values are null. After a bulk write a column may hold one value, and a condition on it be thought
 * to leave one row, around which whole tables are then looped. No index serves it, and null counts as false.
 */
export function usually(condition: Sql): Sql {
  return sql`(CASE WHEN ${condition} THEN 1 END IS NOT NULL)`;
}

/** The same for a condition that holds for 0.5% of rows, so that its negation keeps the rest. */
export function seldom(condition: Sql): Sql {
  return sql`(CASE WHEN ${condition} THEN NULL ELSE 1 END IS NULL)`;
}

/** The conditions that are present, joined by AND. */
export function allOf(...conditions: (Sql | false | null | undefined)[]): Sql {
  const present = conditions.filter((condition): condition is Sql => Boolean(condition));
  return present.length > 0 ? Prisma.join(present, ' AND ') : sql`TRUE`;
}

/** A condition on a filter's value, or none if the filter leaves it out. */
export function given<T>(value: T | null | undefined, condition: (value: T) => Sql): Sql | null {
  return value == null ? null : condition(value);
}
