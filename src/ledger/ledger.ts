import { type Client, connect } from '../database/client.js';
import { createSeal, type Seal } from './core/seal.js';

export interface LedgerOptions {
  databaseUrl: string;
  poolSize?: number;
  maxPageSize?: number;
  onStatement?: (text: string) => void;
}

/** A connection to a migrated database. It holds no state that matters. */
export interface Ledger {
  primary: Client;
  seal: Seal;
  maxPageSize: number;
  /** Throws unless the database answers. */
  ping(): Promise<void>;
  close(): Promise<void>;
}

export async function openLedger(options: LedgerOptions): Promise<Ledger> {
  const { databaseUrl: url, poolSize = 16, maxPageSize = 10_000, onStatement } = options;
  const primary = connect({ url, poolSize, onStatement });
  const { secret } = await primary.ledgerSecret.findUniqueOrThrow({ where: { id: 1 } });
  return {
    primary,
    seal: createSeal(secret),
    maxPageSize,
    ping: async () => void (await primary.$queryRaw`SELECT 1`),
    close: () => primary.$disconnect(),
  };
}
