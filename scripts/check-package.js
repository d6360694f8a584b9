// Installs the package outside the checkout, as a user would, and uses the command, the console, the playground and the library.
// It packs the checkout, or takes any npm specifier: node scripts/check-package.js git+file:///path/to/exdate
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageRoot } from './package-root.js';
import { printedAddress } from './printed-address.js';
import { readWalkThrough } from './walk-through.js';

const folder = mkdtempSync(join(tmpdir(), 'exdate-package-'));
const exdate = join(folder, 'node_modules/.bin/exdate');
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(EXDATE_.*|DATABASE_URL|HOST|PORT)$/.test(name)),
);
const run = (command, args, cwd = folder) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function pack() {
  run('npm', ['run', 'prepare'], packageRoot);
  const printed = run(
    'npm',
    ['pack', '--ignore-scripts', '--loglevel=error', '--pack-destination', folder],
    packageRoot,
  );
  return join(folder, printed.trim().split('\n').at(-1));
}

function checkWalkThrough() {
  const docs = join(folder, 'docs');
  symlinkSync(join(folder, 'node_modules/exdate/docs'), docs);
  const { script, printed } = readWalkThrough(docs);
  assert.ok(run('sh', ['-ec', script]).includes(printed), 'The walk-through prints what its page says.');
  assert.match(readFileSync(join(folder, 'north.csv'), 'utf8'), /NORTH-HOUSE,.*,17\.1,.*,6\.00,EUR/);
}

async function checkServer() {
  const server = spawn(exdate, ['serve', '--examples'], {
    cwd: folder,
    env: { ...env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 300_000,
  });
  const exited = once(server, 'exit');
  try {
    const playground = await printedAddress(server, 'Playground');
    const get = async (path) => {
      const response = await fetch(new URL(path, playground));
      assert.equal(response.status, 200, path);
      return response.text();
    };
    assert.match(await get('/playground'), /main\.js/);
    for (const file of ['main.js', 'main.css', 'graphql.worker.js']) await get(`/playground/${file}`);
    assert.match(await get('/playground/tabs.json'), /positions/);
    assert.match(await get('/console/positions'), /assets\/main\.js/);
    for (const file of ['main.js', 'main.css']) await get(`/console/assets/${file}`);

    // The figures of Euronext's notice CA190522DE1.
    const filter = ['--member', 'NORTH', '--isin', 'NL0000387058', '--as-of', '2019-05-23'];
    assert.match(run(exdate, ['positions', ...filter]), /TTO .* 7\.08 .* 99 /);
    assert.match(run(exdate, ['action', 'report', 'CA190522DE1', '--out', '-']), /1\.01142264/);
    checkWalkThrough();
    assert.match(run(exdate, ['verify']), /is intact/);
  } finally {
    server.kill();
    await exited;
  }
}

function checkLibrary() {
  writeFileSync(
    join(folder, 'use.ts'),
    `import { calculateAdjustment, type Calculation } from 'exdate';
const split = { venue: 'EUREX', type: 'STOCK_SPLIT', effectiveDate: '2024-03-05' } as const;
const result: Calculation = calculateAdjustment({ ...split, terms: { shareRatio: { sharesBefore: '1', sharesAfter: '4' } } });
// @ts-expect-error A ratio is text. This line compiles only if the types are lost.
const mistyped: number = result.ratio;
console.log(mistyped);
`,
  );
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--strict', '--module', 'nodenext', 'use.ts'], {
    cwd: folder,
    stdio: 'inherit',
  });
  assert.equal(run(process.execPath, ['use.js']).trim(), '0.25');
}

try {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', process.argv[2] ?? pack()]);
  await checkServer();
  checkLibrary();
  console.log('The installed package serves the examples and both pages, runs the walk-through, and has types.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
