import pg from 'pg';

/** Dates stay as written: pg would otherwise make them midnight in the zone of the process. */
const types = {
  getTypeParser: (oid, format) => (oid === pg.types.builtins.DATE ? String : pg.types.getTypeParser(oid, format)),
};

/** Runs SQL on a connection of its own, and returns the rows of the last statement. */
export async function runSql(databaseUrl: string, text: string, params?: unknown[]): Promise<any[]> {
  const client = new pg.Client({ connectionString: databaseUrl, types });
  await client.connect();
  try {
    return [await client.query(text, params)].flat().at(-1)!.rows;
  } finally {
    await client.end();
  }
}

export function withDatabaseName(serverUrl: string, name: string): string {
  const url = new URL(serverUrl);
  url.pathname = `/${name}`;
  return url.href;
}
