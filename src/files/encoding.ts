import iconv from 'iconv-lite';

/** A file's bytes from the start, as often as they are asked for. */
export type ByteSource = () => AsyncIterable<Buffer> | Iterable<Buffer>;

export interface Encoding {
  /** The likeliest one. */
  name: string;
  /**
   * ASSUMED is Western text that is not UTF-8, and NOT_WESTERN is in some other code page. MIXED is UTF-8 with stray
   * bytes. BINARY has zeros. Each reader decides which of them it can bear.
   */
  doubt?: 'ASSUMED' | 'NOT_WESTERN' | 'MIXED' | 'BINARY';
}

// UTF-32LE comes before UTF-16LE, whose mark begins its own.
const MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** An accent or sign in UTF-8, and a run of high bytes as in Cyrillic or Chinese: neither occurs in Windows-1252 text. */
const UTF8_SIGN = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]/;
const HIGH_RUN = /[\xa1-\xff]{4}/;

/** The encoding that the file marks, or else the given one, or else what the bytes show. */
export async function detectEncoding(source: ByteSource, given?: string): Promise<Encoding> {
  const head = await firstBytes(source, 1024);
  const marked = MARKS.find(([mark]) => head.toString('hex', 0, 4).startsWith(mark))?.[1];
  const name = marked ?? given ?? unmarkedUtf16(head);
  if (name) return { name };
  const guess = (await isUtf8(source)) ? { name: 'utf-8' } : await besidesUtf8(source);
  return head.includes(0) ? { ...guess, doubt: 'BINARY' } : guess;
}

/** A whole file's text, without its byte-order mark. Bytes that have no meaning become U+FFFD. */
export async function decodeText(bytes: Buffer): Promise<Encoding & { text: string }> {
  const encoding = await detectEncoding(() => [bytes]);
  return { ...encoding, text: iconv.decode(bytes, encoding.name) };
}

export async function firstBytes(source: ByteSource, count: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of source()) {
    head = Buffer.concat([head, chunk.subarray(0, count - head.length)]);
    if (head.length === count) break;
  }
  return head;
}

/** Every other byte of Latin letters is zero. */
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

async function besidesUtf8(source: ByteSource): Promise<Encoding> {
  let [text, western] = ['', true];
  for await (const chunk of source()) {
    text = text.slice(-3) + chunk.toString('latin1');
    if (UTF8_SIGN.test(text)) return { name: 'utf-8', doubt: 'MIXED' };
    western &&= !HIGH_RUN.test(text);
  }
  return { name: 'windows-1252', doubt: western ? 'ASSUMED' : 'NOT_WESTERN' };
}
