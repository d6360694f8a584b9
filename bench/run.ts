import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { benchActions } from './actions.js';
import { createBook, createReferenceData } from './book.js';
import { benchFiles } from './files.js';
import { benchReads } from './reads.js';
import { resultTable } from './results.js';
import { startRig } from './rig.js';
import { benchTrades } from './trades.js';

const PARTS = { actions: benchActions, files: benchFiles, reads: benchReads, trades: benchTrades };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { positions: { type: 'string', default: '1000000' } },
});
const positions = Number(values.positions);
if (
  !positionals.every((name) => name in PARTS) ||
  !(positions >= 100_000 && positions <= 1_000_000 && positions % 1000 === 0)
) {
  console.error(`Usage: npm run bench -- [${Object.keys(PARTS).join('] [')}] [--positions 100000..1000000]`);
  process.exit(2);
}

const rig = await startRig();
process.once('SIGINT', () => void rig.stop().finally(() => process.exit(130)));
try {
  const [postgres] = await rig.sql<{ server_version: string }>('postgres', 'SHOW server_version');
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(`${machine}, Node ${process.version}, PostgreSQL ${postgres?.server_version}\n`);
  await createReferenceData(rig);
  const [small, large] = [await createBook(rig, positions / 10), await createBook(rig, positions)];
  const report = resultTable();
  for (const [name, part] of Object.entries(PARTS)) {
    if (positionals.length === 0 || positionals.includes(name)) await part(rig, small, large, report);
  }
} finally {
  await rig.stop();
}
