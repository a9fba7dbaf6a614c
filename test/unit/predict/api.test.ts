import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { isInputError, loadModel, runPipeline } from '../../../core/hosts/api';
import { fileOf, folder } from '../data/files';
import { LINE, LINEAR, near, store, toCsv, train } from './runs';

const pipelineFile = () =>
  fileOf(JSON.stringify({ ...LINEAR, data: { ...LINEAR.data, path: fileOf(toCsv(LINE)) } }), 'line.mlpipe.json');
const valuesOf = (predictions) => near(predictions.map(({ prediction }) => prediction));

test('a run that is not saved still predicts', async () => {
  const run = await runPipeline(pipelineFile(), { save: false });
  const model = await run.model();
  expect(model.columns).toEqual([
    { name: 'x', type: 'numeric' },
    { name: 'side', type: 'categorical' },
  ]);
  expect(valuesOf(await model.predict([{ x: 4, side: 'north' }]))).toEqual([18]);
  expect(await model.predict([])).toEqual([]);
  expect(readdirSync(folder)).not.toContain('.mlpipe');
});

test('objects may hold numbers, strings or nothing, and notes count them from 0', async () => {
  const { model } = await train(LINE, LINEAR);
  const notes = [];
  const rows = [{ x: '$3', side: ' south ' }, { side: 'south' }, { x: 1n, side: 'south', other: {} }];
  expect(valuesOf(await model.predict(rows, { onNote: (note) => notes.push(note) }))).toEqual([6, null, 2]);
  expect(notes[0]).toMatchObject({ code: 'not-predicted', lines: [1], message: expect.stringContaining('(row 1)') });
});

test("a number is itself under the training file's decimal comma", async () => {
  const content = `x;y\n${LINE.map(({ x }) => `${x},5;${2 * x + 1}`).join('\n')}`;
  const { model } = await train([], { data: { target: 'y' }, models: LINEAR.models }, content);
  const notes = [];
  const predictions = await model.predict([{ x: 1.234 }, { x: '2,5' }, { x: 0.25 }], {
    onNote: (note) => notes.push(note),
  });
  expect([valuesOf(predictions), notes]).toEqual([[2.468, 5, 0.5], []]);
});

test('booleans, Dates and numbered categories meet their training labels', async () => {
  const rows = LINE.map(({ x }) => ({
    on: x % 2 ? 'TRUE' : 'FALSE',
    size: `${x % 3}.0`,
    day: `${2000 + x}-06-01`,
    y: 100 * (x % 2) + 10 * (x % 3) + x,
  }));
  const data = { target: 'y', types: { size: 'categorical' } };
  const steps = [{ type: 'DateParts', params: { parts: ['year'] } }, { type: 'OneHotEncoder' }];
  const { model } = await train(rows, { data, steps, models: LINEAR.models });
  expect(valuesOf(await model.predict([{ on: true, size: 2, day: new Date('2005-06-01') }]))).toEqual([125]);
});

test('mistakes are input errors', async () => {
  const { model } = await train(LINE, LINEAR);
  const attempts = [
    () => model.predict([{ x: 1 }]),
    () => model.predict({ x: 1 }),
    () => model.predict([{ x: [1], side: 'north' }]),
    () => model.predict([{ x: 'tall', side: 'north' }]),
    () => loadModel('absent', { store }),
    () => runPipeline(join(folder, 'absent.mlpipe.json')),
    () => runPipeline(pipelineFile(), { threads: 0 }),
  ];
  for (const attempt of attempts) expect(await attempt().catch(isInputError), String(attempt)).toBe(true);
});

describe.skipIf(!existsSync('dist/api.d.ts'))('the built package', () => {
  const use = (file) =>
    `runPipeline(${JSON.stringify(file)}, { save: false }).then((run) => run.model()).then((model) => model.predict([{ x: 4, side: 'north' }])).then(([row]) => console.log(Math.round(row.prediction)));`;

  test.each([
    ['use.cjs', `const { runPipeline } = require(${JSON.stringify(resolve('dist/api.js'))});`],
    ['use.mjs', `import { runPipeline } from '${pathToFileURL('dist/api.js')}';`],
  ])('works from %s', (name, opening) => {
    expect(
      execFileSync(process.execPath, [fileOf(`${opening}\n${use(pipelineFile())}`, name)], { encoding: 'utf8' }),
    ).toBe('18\n');
  });

  test('has declarations that need nothing else', () => {
    const options = {
      strict: true,
      noEmit: true,
      types: [],
      lib: ['lib.es2020.d.ts', 'lib.webworker.d.ts'],
      skipDefaultLibCheck: true,
    };
    const program = ts.createProgram(['dist/api.d.ts'], options);
    expect(
      ts.getPreEmitDiagnostics(program, program.getSourceFile('dist/api.d.ts')).map((problem) => problem.messageText),
    ).toEqual([]);
  });
});
