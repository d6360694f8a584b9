import { fold } from './cells.js';

/** An unknown heading is a slip or two away from a column's name, or is that name with another word: "Price (EUR)". */
export function isLookalike(heading: string, name: string, aliases: readonly string[]): boolean {
  if (heading.length > 60) return false;
  const words = (text: string): string[] => text.split(/[^\p{L}\p{N}]+|(?<=\p{Ll})(?=\p{Lu})/u).map(fold);
  if (words(name).every((word) => words(heading).includes(word))) return true;
  const given = fold(heading);
  return [name, ...aliases].map(fold).some((known) => {
    if (known.length < 4) return false;
    return slips(given, known) <= (known.length >= 7 && known[0] === given[0] ? 2 : 1);
  });
}

/** Letters added, dropped, changed or swapped with a neighbour. */
function slips(a: string, b: string): number {
  const table: number[][] = [];
  const at = (i: number, j: number): number => table[i]?.[j] ?? Infinity;
  for (let i = 0; i <= a.length; i++) {
    const row: number[] = (table[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row[j] = Math.min(at(i - 1, j) + 1, at(i, j - 1) + 1, at(i - 1, j - 1) + Number(a[i - 1] !== b[j - 1]), swapped);
    }
  }
  return at(a.length, b.length);
}
