import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import ts from 'typescript-eslint';

// A folder of core may import only from the rows above its own.
const LAYERS = [
  ['foundation/base'],
  ['foundation/threads'],
  ['foundation/numeric'],
  ['table', 'learn/evaluation'],
  ['learn/models'],
  ['learn/steps'],
  ['experiment/pipeline'],
  ['experiment/record'],
  ['experiment/dataset'],
  ['experiment/guide'],
  ['experiment/advice'],
  ['experiment/training'],
  ['experiment/store'],
  ['views/predict', 'views/report', 'views/explore', 'views/language'],
  ['views/export'],
  ['hosts/api'],
  ['hosts/engine'],
  ['hosts/cli'],
];

const layerZones = LAYERS.flatMap((row, level) =>
  row.map((folder) => ({
    target: `core/${folder}`,
    from: [
      ...LAYERS.slice(level)
        .flat()
        .filter((other) => other !== folder)
        .map((other) => `core/${other}`),
      'extension',
      'webview',
    ],
  })),
);

const restrictImports = (...patterns) => ({ '@typescript-eslint/no-restricted-imports': ['error', { patterns }] });
const noEditor = { group: ['vscode'], message: 'Only extension/ talks to the editor.' };
const noNetwork = { regex: '^(node:)?(https?|http2|net|tls|dgram|dns)$', message: 'mlpipe uses no network.' };
const coreTypesOnly = {
  regex: '/core/(?!foundation/base/|experiment/record/record$)',
  allowTypeImports: true,
  message: 'Ask the engine: but for core/foundation/base and the record, only types may be imported from core.',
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
  { files: ['core/**/*.ts'], rules: restrictImports(noEditor, noNetwork) },
  { files: ['extension/**/*.ts'], rules: restrictImports(noNetwork, coreTypesOnly) },
  { files: ['webview/**/*.ts'], rules: restrictImports(noEditor, coreTypesOnly) },
);
