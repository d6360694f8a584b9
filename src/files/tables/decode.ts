import iconv from 'iconv-lite';
import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import type { ByteSource } from './cells.js';

// UTF-32LE comes before UTF-16LE, whose mark begins its own.
const MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

export async function firstBytes(source: ByteSource, count: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of source()) {
    head = Buffer.concat([head, chunk.subarray(0, count - head.length)]);
    if (head.length === count) break;
  }
  return head;
}

/** The encoding that the file marks, or the user gives, or the bytes show. `assumed` where nothing proves it. */
export async function findEncoding(source: ByteSource, given?: string): Promise<{ name: string; assumed?: boolean }> {
  if (given !== undefined && !iconv.encodingExists(given)) {
    refuse('INVALID', `${quote(given)} is not an encoding. Give --encoding a name such as utf-8 or windows-1250.`);
  }
  const head = await firstBytes(source, 1024);
  const marked = MARKS.find(([mark]) => head.toString('hex', 0, 4).startsWith(mark))?.[1];
  const name = marked ?? given ?? unmarkedUtf16(head);
  if (name) return { name };
  if (head.includes(0)) refuse('INVALID', 'The file is not a table. Give CSV, TSV or xlsx.');
  if (await isUtf8(source)) return { name: 'utf-8' };
  await checkWestern(source);
  return { name: 'windows-1252', assumed: true };
}

/** An accent or sign in UTF-8, or a run of high bytes as in Cyrillic or Chinese: neither occurs in Western text. */
const NOT_WESTERN = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]|[\xa1-\xff]{4}/;

/** A reference read in the wrong code page is another reference, and its trade could be booked twice. */
async function checkWestern(source: ByteSource): Promise<void> {
  let text = '';
  for await (const chunk of source()) {
    text = text.slice(-3) + chunk.toString('latin1');
    if (!NOT_WESTERN.test(text)) continue;
    refuse(
      'INVALID',
      'The file is neither UTF-8 nor Windows-1252 throughout. Save it as UTF-8, or give --encoding, such as windows-1251.',
    );
  }
}

/** Headings are Latin letters, so every other byte of them is zero. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = (side: number): number => head.filter((byte, i) => byte === 0 && i % 2 === side).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) <= head.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function isUtf8(source: ByteSource): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const takes = (chunk?: Buffer): boolean => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of source()) if (!takes(chunk)) return false;
  return takes();
}

/** The text, without its byte-order mark. Bytes that have no meaning become U+FFFD, which no column accepts. */
export async function* decode(source: ByteSource, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source()) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}
