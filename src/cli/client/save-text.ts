import { writeFile } from 'node:fs/promises';
import { errorSummary } from '../../startup-error.js';
import { CliError, EXIT } from './cli-error.js';

/** Writes a file, or standard output for "-". */
export async function saveText(file: string, text: string): Promise<void> {
  if (file === '-') return void process.stdout.write(text);
  await writeFile(file, text).catch((error: unknown) => {
    throw new CliError(`Cannot write ${file}: ${errorSummary(error)}`, EXIT.USAGE);
  });
}
