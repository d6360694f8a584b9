import { promisify } from 'node:util';
import { constants, crc32, deflateRaw } from 'node:zlib';

export interface ZipEntry {
  /** ASCII. */
  name: string;
  content: AsyncIterable<string> | Iterable<string>;
}

const deflate = promisify(deflateRaw);
/** Ends each piece on a byte and leaves the stream open, so that pieces deflated apart can be joined. */
const PIECE = { level: constants.Z_BEST_SPEED, finishFlush: constants.Z_SYNC_FLUSH };
const LAST_BLOCK = Buffer.from([3, 0]);

const VERSION = 20;
const SIZES_FOLLOW = 8;
const DEFLATED = 8;
/** 1 January 1980: with no clock in it, the same table gives the same bytes. */
const DOS_DATE = 33;

function u16(...values: number[]): Buffer {
  const bytes = Buffer.alloc(2 * values.length);
  values.forEach((value, i) => bytes.writeUInt16LE(value, 2 * i));
  return bytes;
}

/** Throws past 4 GiB, the limit of the format, so that such a file is abandoned and not written wrongly. */
function u32(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value, 4 * i));
  return bytes;
}

/** A zip archive, made as it is read. Each entry is finished before the next is asked for. */
export async function* writeZip(entries: AsyncIterable<ZipEntry>): AsyncGenerator<Buffer> {
  const method = u16(VERSION, SIZES_FOLLOW, DEFLATED, 0, DOS_DATE);
  const directory: Buffer[] = [];
  let offset = 0;
  for await (const entry of entries) {
    const name = Buffer.from(entry.name);
    const header = Buffer.concat([u32(0x04034b50), method, u32(0, 0, 0), u16(name.length, 0), name]);
    yield header;
    let [crc, size, packedSize] = [0, 0, LAST_BLOCK.length];
    for await (const text of entry.content) {
      if (text === '') continue;
      const bytes = Buffer.from(text);
      const packed = await deflate(bytes, PIECE);
      crc = crc32(bytes, crc);
      size += bytes.length;
      packedSize += packed.length;
      yield packed;
    }
    const sizes = u32(crc, packedSize, size);
    yield Buffer.concat([LAST_BLOCK, u32(0x08074b50), sizes]);
    directory.push(
      Buffer.concat([u32(0x02014b50), u16(VERSION), method, sizes, u16(name.length, 0, 0, 0, 0), u32(0, offset), name]),
    );
    offset += header.length + packedSize + 4 + sizes.length;
  }
  const listing = Buffer.concat(directory);
  const count = directory.length;
  yield Buffer.concat([listing, u32(0x06054b50), u16(0, 0, count, count), u32(listing.length, offset), u16(0)]);
}
