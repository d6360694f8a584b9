import type { Columns } from '../../files/tables/columns.js';
import type { Table, TableRow } from '../../files/tables/read-table.js';
import type { ImportKind } from './import-kind.js';

export type Batch = TableRow<Columns>[];

/** The rows in batches of at most `size`, stage after stage. The file is read again rather than held. */
export async function* batchesOf(table: Table<Columns>, { stage }: ImportKind, size: number): AsyncGenerator<Batch> {
  const staged = stage && table.rowCount > size && stage.columns.some((key) => table.has(key));
  const passes = staged ? await passesOver(table, stage, size) : [null];
  for (const stages of passes) {
    let batch: Batch = [];
    for await (const page of table.pages()) {
      for (const row of page) {
        if (stage && stages && !stages.has(stage.of(row.values))) continue;
        if (batch.push(row) < size) continue;
        yield batch;
        batch = [];
      }
    }
    if (batch.length > 0) yield batch;
  }
}

/** The stages that each reading of the file takes; null for all. Small stages share a batch, and so a reading. */
async function passesOver(
  table: Table<Columns>,
  stage: NonNullable<ImportKind['stage']>,
  size: number,
): Promise<(Set<string> | null)[]> {
  const counts = new Map<string, number>();
  let [inOrder, last] = [true, ''];
  for await (const { values } of table.rows()) {
    if (stage.holdsOrder?.(values)) return [null];
    const name = stage.of(values);
    counts.set(name, (counts.get(name) ?? 0) + 1);
    [inOrder, last] = [inOrder && name >= last, name];
  }
  if (inOrder) return [null];

  const passes: Set<string>[] = [];
  let room = 0;
  for (const [name, count] of [...counts].sort(([a], [b]) => (a < b ? -1 : 1))) {
    if (count > room) {
      passes.push(new Set());
      room = size;
    }
    passes.at(-1)?.add(name);
    room -= count;
  }
  return passes;
}
