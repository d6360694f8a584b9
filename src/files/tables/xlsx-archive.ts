import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import JSZip from 'jszip';
import { SaxesParser } from 'saxes';
import { Refusal, refuse } from '../../domain/refusal.js';
import type { ByteSource } from '../encoding.js';
import { TooLarge } from './problems.js';

export const DEFAULT_MAX_UNPACKED_BYTES = 1024 * 2 ** 20;

/** Element names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

export interface Archive {
  has(path: string): boolean;
  /** Parses a part, pausing after each piece of it so that the caller can hand on what it has heard. */
  stream(path: string, listener: XmlListener): AsyncGenerator<void>;
  read(path: string, listener: XmlListener): Promise<void>;
}

export function damaged(): never {
  refuse('INVALID', 'The file is not a readable xlsx workbook. Save it again as xlsx or CSV.');
}

/** The XML parts of a workbook, unpacked only as they are read. */
export async function openArchive(source: ByteSource, limit = DEFAULT_MAX_UNPACKED_BYTES): Promise<Archive> {
  const zip = await JSZip.loadAsync(await buffer(Readable.from(source()))).catch(damaged);
  const declared = (part: object): number =>
    (part as { _data?: { uncompressedSize?: number } })._data?.uncompressedSize ?? 0;
  // JSZip reads a size of 2 GiB or more as negative.
  if (Object.values(zip.files).reduce((sum, part) => sum + (declared(part) >>> 0), 0) > limit) {
    throw new TooLarge('UNPACKED', limit);
  }

  async function* stream(path: string, listener: XmlListener): AsyncGenerator<void> {
    const part = zip.file(path) ?? damaged();
    const local = (name: string): string => name.slice(name.indexOf(':') + 1);
    const parser = new SaxesParser<{ xmlns: false; position: false }>({ xmlns: false, position: false });
    parser.on('opentag', ({ name, attributes }) => listener.open?.(local(name), attributes));
    parser.on('text', (text) => listener.text?.(text));
    parser.on('cdata', (text) => listener.text?.(text));
    parser.on('closetag', ({ name }) => listener.close?.(local(name)));
    const decoder = new TextDecoder();
    const packed = part.nodeStream();
    let size = 0;
    try {
      for await (const chunk of new Readable().wrap(packed) as AsyncIterable<Buffer>) {
        // The sizes that passed the limit may be false.
        if ((size += chunk.length) > declared(part) >>> 0) damaged();
        parser.write(decoder.decode(chunk, { stream: true }));
        yield;
      }
      parser.close();
    } catch (error) {
      throw error instanceof Refusal ? error : damaged();
    } finally {
      packed.pause();
    }
  }

  return {
    has: (path) => zip.file(path) !== null,
    stream,
    async read(path, listener) {
      const pieces = stream(path, listener);
      while (!(await pieces.next()).done);
    },
  };
}
