import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** Where a transaction is stopped: before or while a statement runs, or with its COMMIT sent, or done and unanswered. */
export type Moment = 'BEFORE' | 'DURING' | 'COMMIT_SENT' | 'COMMIT_DONE';

export interface Trap {
  moment: Moment;
  /** For BEFORE and DURING. BEGIN is statement 1. */
  statement: number;
  /** Runs while the transaction is still untouched. `port` is its `client_port` in pg_stat_activity. */
  observe(port: number): Promise<void>;
  strike(port: number): Promise<unknown>;
}

/** The length of the first whole message of PostgreSQL's protocol, or 0. Only the start-up message has no type byte. */
function messageLength(bytes: Buffer, started: boolean) {
  if (bytes.length < 5) return 0;
  const length = started ? 1 + bytes.readInt32BE(1) : bytes.readInt32BE(0);
  return bytes.length >= length ? length : 0;
}

/** A loopback relay to PostgreSQL that counts each transaction's statements, and can stop one at any of them. */
export async function startProxy(targetPort: () => number | null) {
  const sockets = new Set<Socket>();
  let armed: { trap: Trap; sprung(result: Promise<unknown>): void } | null = null;
  let [lastLength, begun] = [0, 0];

  function relay(client: Socket, port: number) {
    const upstream = connect(port, '127.0.0.1');
    for (const socket of [client, upstream]) {
      sockets.add(socket.setNoDelay());
      socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    }
    client.on('close', () => upstream.end());
    upstream.on('close', () => client.end());
    let [pending, started, count, held, muted] = [Buffer.alloc(0), false, 0, false, false];
    let previous = '';
    upstream.on('data', (bytes) => muted || client.write(bytes));

    // Nothing more is passed on afterwards, so the transaction cannot slip past a fault that takes time.
    async function spring({ moment, observe, strike }: Trap) {
      const from = upstream.localPort!;
      await observe(from);
      muted = moment.startsWith('COMMIT');
      if (moment !== 'BEFORE') await new Promise((resolve) => upstream.write(pending, resolve));
      if (moment === 'COMMIT_DONE') await once(upstream, 'data');
      await strike(from);
    }

    client.on('data', (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      for (let length; !held && (length = messageLength(pending, started)) > 0; started = true) {
        // Query, Parse, or the Bind of a prepared statement, which has no Parse: each begins a statement.
        const type = started ? pending.toString('latin1', 0, 1) : '';
        const begins = type === 'Q' || type === 'P' || (type === 'B' && previous !== 'P');
        previous = type;
        if (begins) {
          const text = pending.toString('latin1', 5, Math.min(length, 20)).replaceAll('\0', '');
          if (text === 'BEGIN') begun++;
          if (text === 'BEGIN' || count > 0) count++;
          const trap = armed?.trap;
          if (trap && (trap.moment.startsWith('COMMIT') ? text === 'COMMIT' : count === trap.statement)) {
            held = true;
            armed!.sprung(spring(trap));
            armed = null;
            return;
          }
          if (text === 'COMMIT') lastLength = count;
          if (text === 'COMMIT' || text === 'ROLLBACK') count = 0;
        }
        upstream.write(pending.subarray(0, length));
        pending = pending.subarray(length);
      }
    });
  }

  const server = createServer((client) => {
    const port = targetPort();
    if (port === null) client.resetAndDestroy();
    else relay(client, port);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const cut = () => sockets.forEach((socket) => socket.destroy());
  onTestFinished(() => {
    server.close();
    cut();
  });

  return {
    port: (server.address() as AddressInfo).port,
    /** Drops every connection, idle ones too. */
    cut,
    /** The statements in the last transaction to commit, BEGIN and COMMIT included. */
    lastLength: () => lastLength,
    /** How many transactions have begun. */
    begun: () => begun,
    /** Sets a trap for the next transaction, and settles when its fault has struck. */
    arm: (trap: Trap) => new Promise((sprung) => (armed = { trap, sprung })),
  };
}
