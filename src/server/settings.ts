import { resolve } from 'node:path';
import { z } from 'zod';
import { StartupError } from '../startup-error.js';

export interface Settings {
  /** 0 picks a free port. */
  port: number;
  host: string;
  /** Undefined means the embedded PostgreSQL. */
  databaseUrl: string | undefined;
  /** An absolute path. */
  dataDir: string;
  /** Undefined means one that is generated and kept in the data folder. */
  adminToken: string | undefined;
}

// No message repeats the value, which may be a secret.
const environmentSchema = z.object({
  PORT: z
    .string()
    .refine((port) => /^\d{1,5}$/.test(port) && Number(port) <= 65_535, 'must be a whole number from 0 to 65535')
    .transform(Number)
    .default(4000),
  HOST: z
    .string()
    .regex(/^[\w.:%-]+$/, 'must be a host name or an IP address')
    .default('127.0.0.1'),
  DATABASE_URL: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must look like postgresql://user:password@host:5432/database')
    .optional(),
  EXDATE_DATA_DIR: z.string().default('.exdate'),
  EXDATE_ADMIN_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII without spaces')
    .optional(),
});

/** Reads the settings from environment variables. An empty variable counts as unset. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== ''));
  const { data, error } = environmentSchema.safeParse(given);
  if (error) throw new StartupError(error.issues.map(({ path, message }) => `${path.join()} ${message}.`).join(' '));
  return {
    port: data.PORT,
    host: data.HOST,
    databaseUrl: data.DATABASE_URL,
    dataDir: resolve(data.EXDATE_DATA_DIR),
    adminToken: data.EXDATE_ADMIN_TOKEN,
  };
}
