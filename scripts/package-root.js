import { fileURLToPath } from 'node:url';

/** The scripts work on the package they belong to, wherever they are run from. */
export const packageRoot = fileURLToPath(new URL('..', import.meta.url));
