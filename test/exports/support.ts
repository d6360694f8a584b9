import { parse } from 'csv-parse/sync';

/** The export route of a test server. */
export function exportsOf(server: { url: string; adminToken: string }) {
  const get = (kind: string, query: Record<string, string> = {}, token = server.adminToken) =>
    fetch(`${server.url}/export/${kind}?${new URLSearchParams(query)}`, {
      headers: { authorization: `Bearer ${token}` },
    });
  return {
    get,
    /** Each row as the named columns that are not blank, joined by spaces. */
    async lines(kind: string, query: Record<string, string>, columns: string, token?: string) {
      const response = await get(kind, query, token);
      const text = await response.text();
      if (!response.ok) throw new Error(text);
      const rows = parse(text, { columns: true }) as Record<string, string>[];
      const cell = (row, name) => row[name] ?? `(no ${name})`;
      return rows.map((row) =>
        columns
          .split(' ')
          .flatMap((name) => cell(row, name) || [])
          .join(' '),
      );
    },
    async refusal(kind: string, query: Record<string, string>, token?: string) {
      const response = await get(kind, query, token);
      return `${response.status} ${((await response.json()) as any).errors[0].message}`;
    },
  };
}
