import iconv from 'iconv-lite';
import { refuse } from '../../domain/refusal.js';
import { pdfText } from './pdf-text.js';

/** The text of a notice's file, whatever its name says. */
export async function noticeText(bytes: Buffer): Promise<string> {
  if (bytes.subarray(0, 1024).includes('%PDF-')) return pdfText(bytes);
  const text = decode(bytes);
  const control = text.slice(0, 4096).match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  if (control > 16 || text.startsWith('PK\x03\x04') || text.startsWith('{\\rtf')) {
    refuse('INVALID', 'This file is neither plain text nor a PDF. Save the notice as one of those.');
  }
  return text;
}

function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return iconv.decode(bytes, 'utf-32');
  // Without a mark, UTF-16 shows in the zero that stands beside every Latin letter.
  const sample = bytes.subarray(0, 2048);
  const zeros = (side: number): boolean =>
    sample.filter((byte, i) => byte === 0 && i % 2 === side).length > sample.length / 4;
  if (mark.startsWith('fffe') || zeros(1)) return iconv.decode(bytes, 'utf-16le');
  if (mark.startsWith('feff') || zeros(0)) return iconv.decode(bytes, 'utf-16be');
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // One stray byte must not turn every euro sign of a UTF-8 file into three letters.
    const mostlyUtf8 = /[\xc2\xc3][\x80-\xbf]|\xe2[\x80\x82][\x80-\xbf]/.test(bytes.toString('latin1'));
    return iconv.decode(bytes, mostlyUtf8 ? 'utf-8' : 'windows-1252');
  }
}
