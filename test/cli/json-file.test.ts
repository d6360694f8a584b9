import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readJsonFile } from '../../src/cli/client/json-file.js';
import { temporaryFolder } from '../support/folders.js';

async function read(content: string | Buffer) {
  const file = join(await temporaryFolder(), 'draft.json');
  await writeFile(file, content);
  return readJsonFile(file);
}

const TEXT = '{\r\n  "noticeRef": "Société 1.5"\r\n}';

test.each([
  ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16 LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16 BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(TEXT, 'utf16le')],
  ['Windows-1252', Buffer.from(TEXT, 'latin1')],
])('%s is read', async (_, bytes) => {
  expect(await read(bytes)).toEqual({ noticeRef: 'Société 1.5' });
});

test('a number with decimals keeps every digit', async () => {
  expect(await read('{"a": 0.12345678901234567891, "b": 2, "c": "x \\" 1.5"}')).toEqual({
    a: '0.12345678901234567891',
    b: 2,
    c: 'x " 1.5',
  });
});

test('a slip is told by its line, and a notice is sent to the reader', async () => {
  await expect(read('{\n"a": 1,\n}')).rejects.toThrow(/on line 3/);
  await expect(read('CORPORATE ACTION NOTICE')).rejects.toThrow(/exdate notice read/);
});

test.each(['', '\ufeff'])('UTF-8 with a stray byte is refused, not garbled (mark %j)', async (mark) => {
  const bytes = Buffer.concat([Buffer.from(`${mark}{ "noticeRef": "Société `), Buffer.from('é" }', 'latin1')]);
  await expect(read(bytes)).rejects.toThrow('Save it as UTF-8');
});
