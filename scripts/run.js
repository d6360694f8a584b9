import { spawnSync } from 'node:child_process';
import { packageRoot } from './package-root.js';

/** Runs a Node script, and exits as it did if it fails: it has already said why. */
export function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: packageRoot, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}
