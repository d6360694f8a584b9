import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { cannotRead, usageError } from './cli-error.js';

/** A file, or standard input for "-", as the body and headers of a call. */
export async function openUpload(path: string): Promise<{ body: Readable; headers: Record<string, string> }> {
  const headers = { 'content-type': 'application/octet-stream' };
  if (path === '-') return { body: process.stdin, headers };
  const file = await open(path).catch((error: unknown) => {
    throw cannotRead(path, error);
  });
  const stats = await file.stat();
  if (stats.isDirectory()) {
    await file.close();
    throw usageError(`${path} is a folder, not a file.`);
  }
  // With the length, the server refuses an oversized file before it is sent.
  const length = stats.isFile() ? { 'content-length': String(stats.size) } : undefined;
  return { body: file.createReadStream(), headers: { ...headers, ...length } };
}
