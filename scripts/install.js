// Installs all of package-lock.json, or a part of it.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from './package-root.js';
import { fail, runNode } from './run.js';

const modules = join(packageRoot, 'node_modules');
// npm writes this file last, so an interrupted install has none.
const record = join(modules, '.package-lock.json');
const readRecord = () => (existsSync(record) ? JSON.parse(readFileSync(record, 'utf8')) : { packages: {} });
const remove = (path) => rmSync(path, { recursive: true, force: true });
const npm = () => process.env.npm_execpath ?? fail('Dependencies are missing: run `npm install`.');

const FLAGS = [
  // No install script is needed, and Prisma's would download an engine that Exdate does not use.
  '--ignore-scripts',
  // These three undo what the npm command that runs this script may have been given.
  ...['--include=dev', '--no-global', '--no-dry-run'],
  ...['--no-audit', '--no-fund', '--loglevel=error'],
];

export function isInstalled(packages) {
  const installed = readRecord().packages;
  return Object.entries(packages).every(
    ([path, wanted]) => path === '' || wanted.optional || installed[path]?.version === wanted.version,
  );
}

export async function installEverything() {
  console.log('Installing dependencies...');
  await runNode([npm(), ...(existsSync(modules) ? ['install', '--no-save'] : ['ci']), ...FLAGS]);
}

/** The lock file names no registry, and without an address npm first reads the list of every version of a package. */
function withAddresses(packages) {
  const registry = spawnSync(process.execPath, [npm(), 'config', 'get', 'registry'], { encoding: 'utf8' });
  if (registry.status !== 0) return packages;
  const base = registry.stdout.trim().replace(/\/$/, '');
  const addressed = Object.entries(packages).map(([path, entry]) => {
    const name = entry.name ?? path.split('node_modules/').at(-1);
    const resolved = `${base}/${name}/-/${name.split('/').at(-1)}-${entry.version}.tgz`;
    return [path, path === '' ? entry : { resolved, ...entry }];
  });
  return Object.fromEntries(addressed);
}

/** npm cannot install a part of a lock file, so the part becomes the lock file of a project of its own. */
export async function installOnly(packages) {
  console.log('Installing what a start needs...');
  const project = join(packageRoot, '.install');
  remove(project);
  mkdirSync(project);
  if (existsSync(join(packageRoot, '.npmrc'))) cpSync(join(packageRoot, '.npmrc'), join(project, '.npmrc'));
  writeFileSync(join(project, 'package.json'), JSON.stringify(packages['']));
  const lock = { lockfileVersion: 3, packages: withAddresses(packages) };
  writeFileSync(join(project, 'package-lock.json'), JSON.stringify(lock));
  await runNode([npm(), 'ci', '--no-bin-links', ...FLAGS], { cwd: project });
  remove(record);
  remove(modules);
  renameSync(join(project, 'node_modules'), modules);
  remove(project);
}

export function keepOnly(packages) {
  const installed = readRecord();
  remove(record);
  for (const path of Object.keys(installed.packages).filter((path) => !(path in packages))) {
    remove(join(packageRoot, path));
    delete installed.packages[path];
  }
  writeFileSync(record, JSON.stringify(installed));
}
