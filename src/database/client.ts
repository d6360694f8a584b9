import { PrismaPg } from '@prisma/adapter-pg';
import { type Prisma, PrismaClient } from '../generated/prisma/client.js';

export type Client = PrismaClient;
/** A client, or a transaction opened on one. */
export type Db = Prisma.TransactionClient;

export interface ConnectionOptions {
  url: string;
  poolSize: number;
  /** 0 for no limit. */
  statementTimeoutMs: number;
  /** Called with the text of each statement sent. Parameters are never passed on. */
  onStatement?: (text: string) => void;
}

// The adapter reads and writes instants as if the session were in UTC, so make it so.
const SESSION = '-c TimeZone=UTC -c DateStyle=ISO -c jit=off';

export function connect({ url, poolSize, statementTimeoutMs, onStatement }: ConnectionOptions): Client {
  // Options in the URL would replace ours, so join the two.
  const address = new URL(url);
  const options =
    `${address.searchParams.get('options') ?? ''} ${SESSION} -c statement_timeout=${statementTimeoutMs}`.trim();
  address.searchParams.delete('options');
  const adapter = new PrismaPg({ connectionString: address.href, max: poolSize, options, application_name: 'exdate' });
  if (!onStatement) return new PrismaClient({ adapter });
  const client = new PrismaClient({ adapter, log: [{ level: 'query', emit: 'event' }] });
  client.$on('query', (event) => onStatement(event.query));
  return client;
}

export const STATEMENT_TIMED_OUT = '57014';

/** PostgreSQL's error code, wherever Prisma has put it: raw and model queries wrap it differently. */
export function sqlStateOf(error: unknown): string | undefined {
  type Wrapped = { code?: string; originalCode?: string; cause?: Wrapped; meta?: { driverAdapterError?: Wrapped } };
  const wrapped = error as Wrapped | null | undefined;
  const original = (wrapped?.meta?.driverAdapterError ?? wrapped)?.cause?.originalCode;
  return original ?? (wrapped?.code === 'P2034' ? '40001' : undefined);
}
