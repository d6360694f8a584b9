import iconv from 'iconv-lite';
import { refuse } from '../../domain/refusal.js';
import { quote } from '../../domain/text.js';
import { type ByteSource, detectEncoding } from '../encoding.js';

/** The encoding that the file marks, or the user gives, or the bytes show. `assumed` where nothing proves it. */
export async function findEncoding(source: ByteSource, given?: string): Promise<{ name: string; assumed?: boolean }> {
  if (given !== undefined && !iconv.encodingExists(given)) {
    refuse('INVALID', `${quote(given)} is not an encoding. Give --encoding a name such as utf-8 or windows-1250.`);
  }
  const { name, doubt } = await detectEncoding(source, given);
  if (doubt === 'BINARY') refuse('INVALID', 'The file is not a table. Give CSV, TSV or xlsx.');
  // A reference read in the wrong code page is another reference, and its trade could be booked twice.
  if (doubt === 'MIXED' || doubt === 'NOT_WESTERN') {
    refuse(
      'INVALID',
      'The file is neither UTF-8 nor Windows-1252 throughout. Save it as UTF-8, or give --encoding, such as windows-1251.',
    );
  }
  return { name, assumed: doubt === 'ASSUMED' };
}

/** The text, without its byte-order mark. Bytes that have no meaning become U+FFFD, which no column accepts. */
export async function* decode(source: ByteSource, encoding: string): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of source()) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}
