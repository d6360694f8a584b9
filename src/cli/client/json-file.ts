import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { errorSummary } from '../../startup-error.js';
import { cannotRead, CliError, EXIT } from './cli-error.js';

/** Reads JSON as an editor saved it; "-" is standard input. Numbers with decimals arrive as their exact text. */
export async function readJsonFile(file: string): Promise<unknown> {
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw cannotRead(file, error);
  });
  const text = decode(bytes);
  if (!/^\s*[[{]/.test(text)) {
    throw new CliError(`${file} is not JSON. To make a draft from a notice, use "exdate notice read".`, EXIT.USAGE);
  }
  try {
    JSON.parse(text);
  } catch (error) {
    throw new CliError(`${file} is not valid JSON: ${withLine(errorSummary(error), text)}`, EXIT.USAGE);
  }
  const tokens = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
  return JSON.parse(text.replace(tokens, (token) => (/^-?\d+\.\d+$/.test(token) ? `"${token}"` : token)));
}

/** JSON starts with an ASCII character, so UTF-16 shows by a zero byte even without a mark. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if (first === 0xff || second === 0) return new TextDecoder('utf-16le').decode(bytes);
  if (first === 0xfe || first === 0) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function withLine(message: string, text: string): string {
  return message.replace(/ in JSON at position (\d+).*| at position (\d+).*/, (_, one?: string, other?: string) => {
    return ` on line ${text.slice(0, Number(one ?? other)).split('\n').length}.`;
  });
}
