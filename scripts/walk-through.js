import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The first section of the command line's page: its commands as one script, and what it says that they print. */
export function readWalkThrough(docs) {
  const section = readFileSync(join(docs, 'cli.md'), 'utf8').split(/^## /m)[1];
  const blocks = (language) =>
    [...section.matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))].map(([, text]) => text).join('');
  return { script: blocks('sh'), printed: blocks('text') };
}
