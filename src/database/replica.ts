import { type Client, type ConnectionOptions, type Db, sqlStateOf, STATEMENT_TIMED_OUT } from './client.js';
import { linkToReplica } from './replica-link.js';
import { select, type Sql, sql } from './sql.js';

/** After a failure, reads stay on the primary this long, so that a replica that is down slows few of them. */
const REST_MS = 5000;

/** FOREIGN is another ledger, or a copy of this one that has gone its own way. */
export type ReplicaState = 'UNUSED' | 'CURRENT' | 'BEHIND' | 'DOWN' | 'FOREIGN';

export interface Replica {
  /** Where to read the first `sequence` commits: the replica if it has them all, else the primary. */
  readerOf(sequence: number): Promise<Db>;
  /** What the latest read found. */
  state(): ReplicaState;
  close(): Promise<void>;
}

/** Names a point in one ledger's history. A restored backup shares the secret, but stamps its own later commits. */
interface Landmark {
  ledger: string;
  commit: string | null;
}

function landmarkOf(sequence: number): Sql {
  return sql`
    SELECT encode(sha256(convert_to('replica:' || secret, 'UTF8')), 'hex') AS ledger,
      (SELECT transaction_id || '@' || extract(epoch FROM recorded_at)
       FROM journal_commit WHERE sequence = ${sequence}::bigint) AS commit
    FROM ledger_secret`;
}

/**
 * The same query, failing by a division by zero where the landmark is missing. Each statement checks for itself: a
 * replica can restart at an earlier point during a long export, and one address can lead to several.
 */
function onlyAt(sequence: number, { ledger, commit }: Landmark, query: Sql): Sql {
  return sql`
    SELECT * FROM (${query}) answer WHERE 1 = (
      SELECT 1 / count(*) FROM (${landmarkOf(sequence)}) mark WHERE mark.ledger = ${ledger} AND mark.commit = ${commit})`;
}

export function useReplica(primary: Client, options: ConnectionOptions): Replica {
  const link = linkToReplica(options);
  let state: ReplicaState = 'UNUSED';
  let restUntil = 0;
  const resting = (): boolean => performance.now() < restUntil;
  function rest(why: ReplicaState): void {
    state = why;
    restUntil = performance.now() + REST_MS;
  }

  function readerAt(sequence: number, mark: Landmark): Db {
    // A read depends only on its sequence, so one that the replica drops midway can be repeated on the primary.
    async function $queryRaw(text: Sql | TemplateStringsArray, ...values: unknown[]): Promise<unknown> {
      const query = 'raw' in text ? sql(text, ...values) : text;
      if (resting()) return primary.$queryRaw(query);
      try {
        return await link.read(onlyAt(sequence, mark, query));
      } catch (error) {
        if (sqlStateOf(error) === STATEMENT_TIMED_OUT) throw error;
        // A statement that fails here too was itself at fault.
        const rows = await primary.$queryRaw(query);
        rest('DOWN');
        return rows;
      }
    }
    return new Proxy(primary, {
      get: (target, key) => (key === '$queryRaw' ? $queryRaw : (Reflect.get(target, key) as unknown)),
    });
  }

  return {
    async readerOf(sequence) {
      if (resting()) return primary;
      const [[wanted], [found]] = await Promise.all([
        select<Landmark>(primary, landmarkOf(sequence)),
        link.probe<Landmark>(landmarkOf(sequence)).catch(() => []),
      ]);
      if (!wanted || !found) rest('DOWN');
      else if (found.ledger !== wanted.ledger || (found.commit ?? wanted.commit) !== wanted.commit) rest('FOREIGN');
      else {
        // An empty ledger has no commit to check by.
        state = found.commit === wanted.commit ? 'CURRENT' : 'BEHIND';
        if (found.commit !== null) return readerAt(sequence, wanted);
      }
      return primary;
    },
    state: () => state,
    close: () => link.close(),
  };
}
