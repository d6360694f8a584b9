// Bundles GraphiQL with its editor workers and fonts, so that the page needs nothing from another host.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { packageRoot } from './package-root.js';

export async function buildPlayground() {
  const outdir = join(packageRoot, 'dist/playground');
  await rm(outdir, { recursive: true, force: true });
  await build({
    absWorkingDir: packageRoot,
    entryPoints: {
      index: './playground/index.html',
      main: './playground/main.ts',
      'editor.worker': 'monaco-editor/editor/editor.worker.js',
      'json.worker': 'monaco-editor/languages/features/json/json.worker.js',
      'graphql.worker': 'monaco-graphql/esm/graphql.worker.js',
    },
    outdir,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.html': 'copy', '.ttf': 'dataurl' },
    logLevel: 'error',
  });
}
