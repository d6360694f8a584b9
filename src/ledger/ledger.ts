import { type Client, connect } from '../database/client.js';
import { type Replica, useReplica } from '../database/replica.js';
import { withoutAbsent } from '../domain/collections.js';
import { createSeal, type Seal } from './core/seal.js';

export interface LedgerOptions {
  databaseUrl: string;
  /** A streaming replica, for reads. */
  replicaUrl?: string;
  poolSize?: number;
  maxPageSize?: number;
  statementTimeoutSeconds?: number;
  fourEyes?: boolean;
  onStatement?: (text: string) => void;
}

export const LEDGER_DEFAULTS = { poolSize: 16, maxPageSize: 10_000, statementTimeoutSeconds: 600, fourEyes: false };

/** A connection to a migrated database. It holds no state that matters. */
export interface Ledger {
  primary: Client;
  replica: Replica | null;
  seal: Seal;
  maxPageSize: number;
  statementTimeoutSeconds: number;
  /** Applying, reversing and correcting need a second person's approval. */
  fourEyes: boolean;
  /** Throws unless the database answers. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export async function openLedger(options: LedgerOptions): Promise<Ledger> {
  const { databaseUrl, replicaUrl, onStatement, ...limits } = options;
  const { poolSize, ...policy } = { ...LEDGER_DEFAULTS, ...withoutAbsent(limits) };
  const statementTimeoutMs = Math.ceil(policy.statementTimeoutSeconds * 1000);
  const open = (url: string): Client => connect({ url, poolSize, statementTimeoutMs, onStatement });
  const primary = open(databaseUrl);
  const standby = replicaUrl === undefined ? null : open(replicaUrl);
  const { secret } = await primary.ledgerSecret.findUniqueOrThrow({ where: { id: 1 } });
  return {
    ...policy,
    primary,
    replica: standby && useReplica(primary, standby),
    seal: createSeal(secret),
    ping: async () => void (await primary.$queryRaw`SELECT 1`),
    close: async () => void (await Promise.all([primary.$disconnect(), standby?.$disconnect()])),
  };
}
