import { refuse } from '../../domain/refusal.js';

interface Piece {
  text: string;
  x: number;
  y: number;
  width: number;
  size: number;
}

const MAX_PAGES = 100;
/** Points to a character. Narrower than any real one, so that text never pushes a cell out of its column. */
const PITCH = 3;
const MAX_COLUMN = 600;

/** A PDF's text in reading order. Cells keep their distance, which is all that says which column they are in. */
export async function pdfText(bytes: Uint8Array): Promise<string> {
  const pages = await piecesOf(bytes);
  const text = pages.map((pieces) => linesOf(pieces).map(layOut).join('\n')).join('\n');
  if (text.replace(/\s/g, '').length < 20) {
    refuse(
      'INVALID',
      "This PDF has no text, so it is probably a scan. Get the exchange's own PDF, or run OCR on it first.",
    );
  }
  return text;
}

async function piecesOf(bytes: Uint8Array): Promise<Piece[][]> {
  // Large, so loaded on demand. Versions after 1.7 need Node 22.
  const { getDocumentProxy, getResolvedPDFJS } = await import('unpdf');
  // A library that fails to load must not pass for a damaged file.
  await getResolvedPDFJS();
  const pages: Piece[][] = [];
  let count: number;
  try {
    const pdf = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
    count = pdf.numPages;
    for (let number = 1; number <= count && count <= MAX_PAGES; number++) {
      const page = await pdf.getPage(number);
      const viewport = page.getViewport({ scale: 1 });
      const { items } = await page.getTextContent();
      pages.push(
        items.flatMap((item) => {
          if (!('str' in item) || !item.str.trim()) return [];
          const [, , , , left = 0, bottom = 0] = item.transform as number[];
          const [x = 0, y = 0] = viewport.convertToViewportPoint(left, bottom) as number[];
          return { text: item.str, x, y, width: item.width, size: item.height || 10 };
        }),
      );
    }
    await pdf.loadingTask.destroy();
  } catch (error) {
    const locked = error instanceof Error && error.name === 'PasswordException';
    refuse(
      'INVALID',
      locked ? 'This PDF needs a password. Save a copy without one.' : 'This PDF is damaged and cannot be read.',
    );
  }
  if (count > MAX_PAGES) refuse('INVALID', `This PDF has ${count} pages; a notice may have ${MAX_PAGES}.`);
  return pages;
}

function linesOf(pieces: Piece[]): Piece[][] {
  const lines: Piece[][] = [];
  for (const piece of pieces.sort((a, b) => a.y - b.y)) {
    const line = lines.at(-1);
    if (line?.[0] && piece.y - line[0].y < piece.size * 0.4) line.push(piece);
    else lines.push([piece]);
  }
  return lines.map((line) => line.sort((a, b) => a.x - b.x));
}

function layOut(pieces: readonly Piece[]): string {
  let [line, edge] = ['', -Infinity];
  for (const { text, x, width, size } of pieces) {
    const column = Math.min(MAX_COLUMN, Math.round((x + width / 2) / PITCH - text.length / 2));
    if (x - edge > size * 0.6) line = `${line} `.padEnd(text.length > 30 ? 0 : column);
    else if (x - edge > size * 0.15) line += ' ';
    line += text;
    edge = x + width;
  }
  return line;
}
