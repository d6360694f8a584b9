// Writes src/generated: the Prisma client and the resolver types. Needs no database and no internet access.
import { execFileSync } from 'node:child_process';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { codegen } from '@graphql-codegen/core';
import * as typescript from '@graphql-codegen/typescript';
import * as typescriptResolvers from '@graphql-codegen/typescript-resolvers';
import { buildASTSchema, parse } from 'graphql';
import { packageRoot } from './package-root.js';

function generatePrismaClient() {
  const prisma = createRequire(import.meta.url).resolve('prisma/build/index.js');
  execFileSync(process.execPath, [prisma, 'generate', '--no-hints'], {
    cwd: packageRoot,
    stdio: ['ignore', 'ignore', 'inherit'],
    env: {
      ...process.env,
      // The CLI downloads its schema engine unless this names an executable. Generating never runs it.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: '1',
    },
  });
}

async function generateResolverTypes() {
  const folder = join(packageRoot, 'src/graphql');
  const files = (await readdir(folder, { recursive: true })).filter((file) => file.endsWith('.graphql')).sort();
  const sources = await Promise.all(files.map((file) => readFile(join(folder, file), 'utf8')));
  const document = parse(sources.join('\n'));
  const { default: config } = await import('../src/graphql/codegen.config.js');
  const filename = join(packageRoot, 'src/generated/graphql.ts');
  const output = await codegen({
    filename,
    schema: document,
    schemaAst: buildASTSchema(document),
    documents: [],
    config,
    plugins: [{ typescript: {} }, { typescriptResolvers: {} }],
    pluginMap: { typescript, typescriptResolvers },
  });
  await mkdir(join(packageRoot, 'src/generated'), { recursive: true });
  // The plugin re-exports a mapped enum as a value, even with useTypeImports.
  await writeFile(filename, output.replace(/^export \{/gm, 'export type {'));
}

generatePrismaClient();
await generateResolverTypes();
