// Writes schema.graphql from the built server. With --check it only says whether the file is current.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { printSchema } from 'graphql';
import { schema } from '../dist/graphql/schema.js';
import { packageRoot } from './package-root.js';

const file = join(packageRoot, 'schema.graphql');
const printed = `${printSchema(schema)}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(file, printed);
} else if (!existsSync(file) || readFileSync(file, 'utf8') !== printed) {
  console.error('schema.graphql is not current: run `npm run schema` and commit it.');
  process.exitCode = 1;
}
