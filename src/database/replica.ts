import { type Client, type Db, sqlStateOf, STATEMENT_TIMED_OUT } from './client.js';
import { selectValues, sql } from './sql.js';

/** After a failure, reads stay on the primary this long, so that a replica that is down slows few of them. */
const REST_MS = 5000;

export interface Replica {
  /** Where to read the first `sequence` commits: the replica if it has them all, else the primary. */
  readerOf(sequence: number): Promise<Db>;
}

export function useReplica(primary: Client, replica: Client): Replica {
  let restUntil = 0;
  const rest = (): void => void (restUntil = Date.now() + REST_MS);
  // A read depends only on its sequence, so one that the replica drops midway can be repeated on the primary.
  const $queryRaw = (...query: Parameters<Db['$queryRaw']>): Promise<unknown> =>
    replica.$queryRaw(...query).catch((error: unknown) => {
      if (sqlStateOf(error) === STATEMENT_TIMED_OUT) throw error;
      rest();
      return primary.$queryRaw(...query);
    });
  const reader = new Proxy(primary, {
    get: (target, key) => (key === '$queryRaw' ? $queryRaw : (Reflect.get(target, key) as unknown)),
  });

  return {
    async readerOf(sequence) {
      if (Date.now() < restUntil) return primary;
      try {
        const [replayed] = await selectValues<number | null>(replica, sql`SELECT max(sequence) FROM journal_commit`);
        return (replayed ?? 0) >= sequence ? reader : primary;
      } catch {
        rest();
        return primary;
      }
    },
  };
}
