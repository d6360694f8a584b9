import { Socket } from 'node:net';
import { connect, type ConnectionOptions } from './client.js';
import { select, type Sql, sql } from './sql.js';

/** A replica that takes longer over a trivial statement counts as down. */
const SILENCE_MS = 2000;
/** How often it is sent one while reads are running, which tells a slow read from a replica that hangs. */
const HEARTBEAT_MS = 1000;
const KEEP_ALIVE_MS = 10_000;

/** Connections to a replica on which nothing waits for ever: when it falls silent, all that is running fails. */
export interface ReplicaLink {
  /** Runs a trivial statement, on a connection that does not queue behind reads. */
  probe<Row>(query: Sql): Promise<Row[]>;
  read(query: Sql): Promise<unknown>;
  close(): Promise<void>;
}

export function linkToReplica(options: ConnectionOptions): ReplicaLink {
  const sockets = new Set<Socket>();
  const stream = (): Socket => {
    const socket = new Socket().setKeepAlive(true, KEEP_ALIVE_MS);
    sockets.add(socket.once('close', () => sockets.delete(socket)));
    return socket;
  };
  const reads = connect({ ...options, stream });
  const probes = connect({ ...options, stream, poolSize: 2 });
  const running = new Set<(error: Error) => void>();

  function hangUp(): void {
    // Those still queued for a connection have no socket to lose.
    for (const fail of running) fail(new Error('The replica does not answer.'));
    running.clear();
    for (const socket of sockets) socket.destroy();
  }

  function untilHangUp<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      running.add(reject);
      void Promise.resolve(work)
        .then(resolve, reject)
        .finally(() => running.delete(reject));
    });
  }

  function probe<Row>(query: Sql): Promise<Row[]> {
    const deadline = setTimeout(hangUp, SILENCE_MS);
    return untilHangUp(select<Row>(probes, query)).finally(() => clearTimeout(deadline));
  }

  // A probe that fails outright, as when no more connections are allowed, says nothing of the running reads.
  const heartbeat = setInterval(() => {
    if (running.size > 0) probe(sql`SELECT 1`).catch(() => undefined);
  }, HEARTBEAT_MS).unref();

  return {
    probe,
    read: (query) => untilHangUp(reads.$queryRaw(query)),
    async close() {
      clearInterval(heartbeat);
      // Closing politely needs an answer too.
      const deadline = setTimeout(hangUp, SILENCE_MS);
      await Promise.all([reads.$disconnect(), probes.$disconnect()]).finally(() => clearTimeout(deadline));
      hangUp();
    },
  };
}
