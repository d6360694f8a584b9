import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { noImportCycle } from './scripts/no-import-cycle.js';

/** Each folder of src, and the other folders that it may import. */
const layers = {
  cli: [
    'server',
    'report',
    'import-export',
    'files',
    'graphql',
    'ledger',
    'database',
    'adjustment',
    'runtime',
    'domain',
  ],
  server: ['import-export', 'files', 'graphql', 'ledger', 'database', 'report', 'adjustment', 'runtime', 'domain'],
  graphql: ['files', 'ledger', 'adjustment', 'domain'],
  'import-export': ['files', 'ledger', 'report', 'adjustment', 'domain'],
  ledger: ['database', 'adjustment', 'domain'],
  files: ['adjustment', 'domain'],
  database: ['runtime', 'domain'],
  report: ['domain'],
  adjustment: ['domain'],
  runtime: [],
  domain: [],
};
/** The folders of src/ledger. Each may import those before it. */
const ledgerFolders = [
  'core',
  'access',
  'reference',
  'positions',
  'trades',
  'actions',
  'plans',
  'settlement',
  'attention',
  'replay',
  'restatements',
  'notices',
  'commands',
  'closing',
  'changes',
  'integrity',
];
const pureLayers = ['files', 'report', 'adjustment', 'domain'];
const browserLayers = ['report', 'domain'];

function patternsOf(layer) {
  const allowed = layers[layer];
  const forbidden = Object.keys(layers).filter((other) => other !== layer && !allowed.includes(other));
  const patterns = forbidden.map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    message: `Imports point one way: ${layer} may not import ${other}.`,
  }));
  if (pureLayers.includes(layer)) {
    patterns.push({
      regex: '^(\\.\\./)+generated/|^(pg|graphql|@prisma/.*)$',
      message: `${layer} knows no database and no GraphQL.`,
    });
  }
  if (browserLayers.includes(layer)) {
    patterns.push({ regex: '^node:', message: `${layer} must also run in a browser.` });
  }
  return patterns;
}

function restrict(files, patterns) {
  return { files: [files], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

function ledgerRules(folder, index) {
  // A folder may have rooms of its own that bear the name of another, so each depth has its own pattern.
  return ['*', '*/*'].map((files, depth) => {
    const later = ledgerFolders.slice(index + 1).map((other) => ({
      regex: `^(\\.\\./){${depth + 1}}${other}/`,
      message: `Imports point one way: ledger/${folder} may not import ledger/${other}.`,
    }));
    return restrict(`src/ledger/${folder}/${files}.ts`, [...patternsOf('ledger'), ...later]);
  });
}

export default defineConfig(
  globalIgnores(['dist', 'src/generated', 'console/generated', '.exdate']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'always', { null: 'ignore' }] } },
  {
    files: ['src/**/*.ts', 'playground/**/*.ts', 'console/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
    },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }] } },
  // Tests read JSON responses, whose shape is what they assert.
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  Object.keys(layers).map((layer) => restrict(`src/${layer}/**`, patternsOf(layer))),
  restrict('console/**', [
    {
      regex: '/src/(?!report/|domain/)',
      message: 'The console is a client of the API. It shares only the report and values.',
    },
  ]),
  ledgerFolders.flatMap(ledgerRules),
  {
    files: ['src/**/*.ts'],
    plugins: { exdate: { rules: { 'no-import-cycle': noImportCycle } } },
    rules: { 'exdate/no-import-cycle': 'error' },
  },
);
