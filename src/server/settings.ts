import { resolve } from 'node:path';
import { z } from 'zod';
import { DEFAULT_MAX_DECIMAL_DIGITS } from '../domain/decimal.js';
import { LEDGER_DEFAULTS, type LedgerOptions } from '../ledger/ledger.js';
import { StartupError } from '../runtime/startup-error.js';
import { SERVER_LIMITS, type ServerLimits } from './limits.js';
import { LOG_LEVELS, type LogLevel } from './logs.js';
import { isProtected, type OidcSettings } from './oidc.js';

export interface Settings {
  /** 0 picks a free port. */
  port: number;
  host: string;
  /** Undefined means the embedded PostgreSQL. */
  databaseUrl: string | undefined;
  /** An absolute path. */
  dataDir: string;
  /** An absolute path. Undefined means the programs that come with the package. */
  postgresBin: string | undefined;
  /** Undefined means one that is generated and kept in the data folder. */
  adminToken: string | undefined;
  /** Undefined leaves it to where the log goes. */
  logLevel: LogLevel | undefined;
  oidc: OidcSettings | undefined;
  ledger: Omit<LedgerOptions, 'databaseUrl'>;
  limits: ServerLimits;
  maxDecimalDigits: number;
}

const MIB = 2 ** 20;

function whole(least: number, most: number, fallback: number): z.ZodType<number, string | undefined> {
  const fits = (text: string): boolean => /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most;
  return z.string().refine(fits, `must be a whole number from ${least} to ${most}`).transform(Number).default(fallback);
}

const postgresUrl = z
  .string()
  .refine(
    (url) => /^postgres(ql)?:\/\//.test(url) && URL.canParse(url),
    'must look like postgresql://user:password@host:5432/database',
  )
  .optional();

// No message repeats the value, which may be a secret.
const environmentSchema = z.object({
  PORT: whole(0, 65_535, 4000),
  HOST: z
    .string()
    .regex(/^[\w.:%-]+$/, 'must be a host name or an IP address')
    .default('127.0.0.1'),
  DATABASE_URL: postgresUrl,
  DATABASE_REPLICA_URL: postgresUrl,
  EXDATE_DATA_DIR: z.string().default('.exdate'),
  EXDATE_POSTGRES_BIN: z.string().optional(),
  EXDATE_ADMIN_TOKEN: z
    .string()
    .regex(/^[!-~]+$/, 'must be printable ASCII without spaces')
    .optional(),
  EXDATE_FOUR_EYES: z
    .union([z.string().toLowerCase().pipe(z.literal('all')), z.stringbool()], 'must be true, false or all')
    .default(LEDGER_DEFAULTS.fourEyes),
  EXDATE_POOL_SIZE: whole(4, 1000, LEDGER_DEFAULTS.poolSize),
  EXDATE_LOG_LEVEL: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).optional(),

  EXDATE_OIDC_ISSUER: z.string().optional(),
  EXDATE_OIDC_AUDIENCE: z.string().optional(),
  EXDATE_OIDC_JWKS_URL: z.string().refine(isProtected, 'must be an https URL, or an http one on loopback').optional(),
  EXDATE_OIDC_CLIENT_ID: z.string().optional(),
  EXDATE_OIDC_SCOPE: z.string().optional(),
  EXDATE_OIDC_ROLE_CLAIM: z.string().optional(),
  EXDATE_OIDC_MEMBER_CLAIM: z.string().optional(),

  // A body is read into one string, which cannot be much longer than this.
  EXDATE_MAX_BODY_MIB: whole(1, 500, SERVER_LIMITS.maxBodyBytes / MIB),
  EXDATE_MAX_DOCUMENT_MIB: whole(1, 500, SERVER_LIMITS.maxDocumentBytes / MIB),
  EXDATE_MAX_UPLOAD_MIB: whole(1, 1_000_000, SERVER_LIMITS.maxUploadBytes / MIB),
  EXDATE_MAX_UNPACKED_MIB: whole(1, 1_000_000, SERVER_LIMITS.maxUnpackedBytes / MIB),
  EXDATE_MAX_RECONCILE_ROWS: whole(1, 10_000_000, SERVER_LIMITS.maxReconcileRows),
  EXDATE_MAX_IMPORTS: whole(1, 1000, SERVER_LIMITS.maxImports),
  EXDATE_MAX_RECONCILIATIONS: whole(1, 1000, SERVER_LIMITS.maxReconciliations),
  EXDATE_MAX_WAITING_UPLOADS: whole(0, 10_000, SERVER_LIMITS.maxWaitingUploads),
  EXDATE_MAX_DEPTH: whole(1, 100, SERVER_LIMITS.maxDepth),
  EXDATE_MAX_ALIASES: whole(0, 1_000_000, SERVER_LIMITS.maxAliases),
  EXDATE_MAX_COST: whole(1, 1e12, SERVER_LIMITS.maxCost),
  // The exdate command asks for pages of 1,000.
  EXDATE_MAX_PAGE_SIZE: whole(1000, 1_000_000, LEDGER_DEFAULTS.maxPageSize),
  EXDATE_MAX_DECIMAL_DIGITS: whole(10, 200, DEFAULT_MAX_DECIMAL_DIGITS),
  EXDATE_STATEMENT_TIMEOUT_SECONDS: whole(0, 86_400, LEDGER_DEFAULTS.statementTimeoutSeconds),
  EXDATE_TRANSACTION_TIMEOUT_SECONDS: whole(1, 86_400, LEDGER_DEFAULTS.transactionTimeoutSeconds),
  EXDATE_RATE_LIMIT: whole(0, 1_000_000, SERVER_LIMITS.rateLimit),
});

/** Reads the settings from environment variables. An empty variable counts as unset. */
export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const given = Object.fromEntries(Object.entries(environment).filter(([, value]) => value !== ''));
  const { data, error } = environmentSchema.safeParse(given);
  if (error) throw new StartupError(error.issues.map(({ path, message }) => `${path.join()} ${message}.`).join(' '));
  if (data.DATABASE_REPLICA_URL && !data.DATABASE_URL) {
    throw new StartupError('DATABASE_REPLICA_URL needs DATABASE_URL, the primary that it follows.');
  }
  if (data.EXDATE_POSTGRES_BIN && data.DATABASE_URL) {
    throw new StartupError('EXDATE_POSTGRES_BIN is for the embedded server, which DATABASE_URL replaces. Unset one.');
  }
  return {
    port: data.PORT,
    host: data.HOST,
    databaseUrl: data.DATABASE_URL,
    dataDir: resolve(data.EXDATE_DATA_DIR),
    postgresBin: data.EXDATE_POSTGRES_BIN && resolve(data.EXDATE_POSTGRES_BIN),
    adminToken: data.EXDATE_ADMIN_TOKEN,
    logLevel: data.EXDATE_LOG_LEVEL,
    oidc: oidcOf(data),
    ledger: {
      replicaUrl: data.DATABASE_REPLICA_URL,
      fourEyes: data.EXDATE_FOUR_EYES,
      poolSize: data.EXDATE_POOL_SIZE,
      maxPageSize: data.EXDATE_MAX_PAGE_SIZE,
      statementTimeoutSeconds: data.EXDATE_STATEMENT_TIMEOUT_SECONDS,
      transactionTimeoutSeconds: data.EXDATE_TRANSACTION_TIMEOUT_SECONDS,
    },
    limits: {
      maxBodyBytes: data.EXDATE_MAX_BODY_MIB * MIB,
      maxDocumentBytes: data.EXDATE_MAX_DOCUMENT_MIB * MIB,
      maxUploadBytes: data.EXDATE_MAX_UPLOAD_MIB * MIB,
      maxUnpackedBytes: data.EXDATE_MAX_UNPACKED_MIB * MIB,
      maxReconcileRows: data.EXDATE_MAX_RECONCILE_ROWS,
      maxImports: data.EXDATE_MAX_IMPORTS,
      maxReconciliations: data.EXDATE_MAX_RECONCILIATIONS,
      maxWaitingUploads: data.EXDATE_MAX_WAITING_UPLOADS,
      maxDepth: data.EXDATE_MAX_DEPTH,
      maxAliases: data.EXDATE_MAX_ALIASES,
      maxCost: data.EXDATE_MAX_COST,
      maxPageSize: data.EXDATE_MAX_PAGE_SIZE,
      rateLimit: data.EXDATE_RATE_LIMIT,
    },
    maxDecimalDigits: data.EXDATE_MAX_DECIMAL_DIGITS,
  };
}

function oidcOf(data: z.output<typeof environmentSchema>): OidcSettings | undefined {
  if (!Object.keys(data).some((name) => name.startsWith('EXDATE_OIDC_'))) return undefined;
  const { EXDATE_OIDC_ISSUER: issuer, EXDATE_OIDC_AUDIENCE: audience, EXDATE_OIDC_JWKS_URL: jwksUrl } = data;
  if (!issuer || !audience || !jwksUrl) {
    const required = ['EXDATE_OIDC_ISSUER', 'EXDATE_OIDC_AUDIENCE', 'EXDATE_OIDC_JWKS_URL'] as const;
    throw new StartupError(`OIDC is only partly set up. Set ${required.filter((name) => !data[name]).join(' and ')}.`);
  }
  const { EXDATE_OIDC_CLIENT_ID: clientId, EXDATE_OIDC_SCOPE: scope } = data;
  if (scope && !clientId)
    throw new StartupError("EXDATE_OIDC_SCOPE is for the console's sign-in. Set EXDATE_OIDC_CLIENT_ID too.");
  if (clientId && !isProtected(issuer))
    throw new StartupError(
      'For the console to sign in, EXDATE_OIDC_ISSUER must be an https URL, or an http one on loopback.',
    );
  return {
    issuer,
    audience,
    jwksUrl,
    clientId,
    scope,
    roleClaim: data.EXDATE_OIDC_ROLE_CLAIM,
    memberClaim: data.EXDATE_OIDC_MEMBER_CLAIM,
  };
}
