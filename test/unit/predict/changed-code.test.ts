import { mkdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { experiment, ordinaryTable } from '../../support/project';

const TRANSFORM = '(columns) => ({ ...columns, a: columns.a.map((value) => value * scale) })';

test.each([
  {
    module: 'step.cjs',
    step: `const { scale } = require('./lib/middle.cjs'); exports.transform = ${TRANSFORM};`,
    middle: ['lib/middle.cjs', "require('node:path'); exports.scale = require('./scale.json');"],
    leaf: ['lib/scale.json', (scale) => `${scale}\n`],
  },
  {
    module: 'step.mjs',
    step: `import { scale } from './lib/middle.mjs'; export const transform = ${TRANSFORM};`,
    middle: ['lib/middle.mjs', "export const { scale } = await import('./scale.mjs');"],
    leaf: ['lib/scale.mjs', (scale) => `export const scale = ${scale};\n`],
  },
])('a change in what $module imports is a warning, and stops a refit', ({ module, step, middle, leaf }) => {
  const folder = experiment(ordinaryTable(60), { cv: false, steps: [{ type: 'Custom', params: { module } }] });
  const [path, holding] = leaf;
  mkdirSync(folder.path('lib'));
  for (const [name, text] of [[module, step], middle, [path, holding(2)]]) folder.write(name, text);
  folder.cli('run', 'a.mlpipe.json');
  const notes = (command) =>
    folder
      .cli(command, 'latest', 'data.csv', '--json')
      .json()
      .notes.filter(({ code }) => code === 'changed-code');

  folder.write(path, holding(2).replace('\n', '\r\n'));
  expect(notes('predict')).toEqual([]);
  folder.write(path, holding(-2));
  for (const command of ['predict', 'explain'])
    expect(notes(command)).toMatchObject([{ level: 'warning', message: expect.stringContaining(`"${path}"`) }]);
  expect(folder.cli('finalize', 'latest')).toMatchObject({ status: 2, stderr: expect.stringContaining('has changed') });
});
