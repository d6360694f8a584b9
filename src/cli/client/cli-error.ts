import { errorCode, errorSummary } from '../../startup-error.js';

export const EXIT = {
  /** The ledger said no, or a check found differences. */
  REFUSED: 1,
  /** The command line, or a file that it names, cannot be used. */
  USAGE: 2,
  /** No token, or one without the role. */
  DENIED: 3,
  /** The server cannot be reached, or failed. A write may or may not have happened, and is safe to repeat. */
  UNAVAILABLE: 4,
} as const;

export interface ReportedError {
  code: string;
  message: string;
}

/** Ends a command with a message and no stack trace. */
export class CliError extends Error {
  override readonly name = 'CliError';

  constructor(
    message: string,
    readonly exitCode: number,
    /** What --json prints. Default: the message. */
    readonly errors: readonly ReportedError[] = [{ code: 'ERROR', message }],
  ) {
    super(message);
  }
}

export function cannotRead(file: string, error: unknown): CliError {
  const cause = errorCode(error) === 'ENOENT' ? 'there is no such file' : errorSummary(error);
  return new CliError(`Cannot read ${file}: ${cause}.`, EXIT.USAGE);
}

const EXIT_OF: Record<string, number> = {
  UNAUTHENTICATED: EXIT.DENIED,
  FORBIDDEN: EXIT.DENIED,
  BAD_USER_INPUT: EXIT.USAGE,
  INTERNAL_SERVER_ERROR: EXIT.UNAVAILABLE,
  UNAVAILABLE: EXIT.UNAVAILABLE,
};

/** Throws if the server reported anything: userErrors, or the errors of a response. */
export function throwIfAny(errors: readonly ReportedError[]): void {
  const [first] = errors;
  if (first)
    throw new CliError(errors.map(({ message }) => message).join('\n'), EXIT_OF[first.code] ?? EXIT.REFUSED, errors);
}
