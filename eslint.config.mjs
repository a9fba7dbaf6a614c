import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

// A room of core imports only from the rooms above it here, and a folder only from the rows above its own.
const ROOMS = {
  foundation: [['base'], ['files', 'threads'], ['numeric']],
  table: [],
  learn: [['evaluation'], ['models'], ['steps']],
  experiment: [['pipeline'], ['record'], ['dataset'], ['guide'], ['advice'], ['training'], ['store']],
  views: [['predict'], ['explain'], ['report', 'explore', 'language'], ['export']],
  hosts: [['api'], ['engine', 'mcp'], ['cli']],
};

/** Forbids each folder the others of its row and all the rows below. */
const zonesOf = (parent, rows) =>
  rows.flatMap((row, level) =>
    row.flatMap((folder) => {
      const from = rows.slice(level).flatMap((others) => others.filter((other) => other !== folder));
      return from.length ? { target: `${parent}/${folder}`, from: from.map((other) => `${parent}/${other}`) } : [];
    }),
  );

const layerZones = [
  { target: 'core', from: ['extension', 'webview'] },
  ...zonesOf(
    'core',
    Object.keys(ROOMS).map((room) => [room]),
  ),
  ...Object.entries(ROOMS).flatMap(([room, rows]) => zonesOf(`core/${room}`, rows)),
];

const TYPE_AWARE_RULES = [
  'await-thenable',
  'no-array-delete',
  'no-floating-promises',
  'no-for-in-array',
  'no-implied-eval',
  'no-misused-promises',
  'no-unsafe-argument',
  'no-unsafe-call',
  'no-unsafe-member-access',
  'no-unsafe-return',
  'require-array-sort-compare',
  'restrict-plus-operands',
];

const restrictImports = (...patterns) => ({ '@typescript-eslint/no-restricted-imports': ['error', { patterns }] });
const noEditor = { group: ['vscode'], message: 'Only extension/ talks to the editor.' };
const noNetwork = { regex: '^(node:)?(https?|http2|net|tls|dgram|dns)$', message: 'mlpipe uses no network.' };
const coreTypesOnly = {
  regex:
    '/core/(?!foundation/base/|learn/evaluation/metrics/|experiment/record/(record|verdict|time-left|final-fit|clean-up)$|experiment/pipeline/(model-names|named-files)$|views/report/(resampling-note|compare-lead)$)',
  allowTypeImports: true,
  message:
    'Ask the engine: but for core/foundation/base, the metrics, the record, a few wordings and two readers of a pipeline’s text, only types may be imported from core.',
};

export default ts.config(
  { ignores: ['dist', 'build', '.vscode-test'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'smart'],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{core,extension,webview}/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts', '.js'] })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones: [...layerZones, { target: 'webview', from: 'extension' }] }],
      'max-lines': ['error', { max: 400 }],
    },
  },
  {
    // Kernels are AssemblyScript, whose types the TypeScript checker does not know.
    files: ['{core,extension,webview}/**/*.ts'],
    ignores: ['**/assembly/**'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: Object.fromEntries(TYPE_AWARE_RULES.map((rule) => [`@typescript-eslint/${rule}`, 'error'])),
  },
  { files: ['core/**/*.ts'], rules: restrictImports(noEditor, noNetwork) },
  { files: ['extension/**/*.ts'], rules: restrictImports(noNetwork, coreTypesOnly) },
  { files: ['webview/**/*.ts'], rules: restrictImports(noEditor, coreTypesOnly) },
);
