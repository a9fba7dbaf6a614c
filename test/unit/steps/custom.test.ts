import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, describe, expect, test } from 'vitest';
import { applySteps } from '../../../core/learn/steps/chain';
import { columnOf, contentsOf, fitChain, tableOf } from '../../support/steps';
import { saveAndLoad } from '../estimators/properties';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-custom-'));
afterAll(() => rmSync(folder, { recursive: true }));

const table = tableOf({ x: [1, 2, 6], c: ['a', null, 'b'] });
const write = (name: string, source: string) => writeFileSync(join(folder, name), source);
function run(source: string, step = {}, input: Parameters<typeof fitChain>[1] = table, context = {}) {
  write('step.js', source);
  return fitChain([{ type: 'Custom', params: { module: 'step.js' }, ...step }], input, { folder, ...context });
}

test('the manual’s example caps values at what training saw', async () => {
  const manual = readFileSync(new URL('../../../docs/custom-steps.md', import.meta.url), 'utf8');
  const source = /```js\r?\n(.*?)```/s.exec(manual)![1];
  const { apply } = await run(source, { columns: 'numeric', params: { module: 'step.js', options: { share: 0.5 } } });
  expect(contentsOf(await apply(tableOf({ x: [1, 9, null], c: ['a', 'a', 'a'] })))).toEqual({
    x: [1, 2, null],
    c: ['a', 'a', 'a'],
  });
});

test('fit sees each type of column, the target’s labels and the options', async () => {
  const input = {
    table: tableOf([
      columnOf('__proto__', [1, null]),
      columnOf('c', [null, 'a']),
      columnOf('d', ['2020-01-02T00:00', null], 'date'),
    ]),
    y: Float64Array.of(1, 0),
    classes: ['no', 'yes'],
  };
  const source = `exports.fit = async (...all) => JSON.stringify(all); exports.transform = async (columns) => columns;`;
  const { fitted, output } = await run(source, { params: { module: 'step.js', options: { k: 1 } } }, input);
  expect(fitted[0].state.learned).toBe(
    '[{"__proto__":[1,null],"c":[null,"a"],"d":["2020-01-02T00:00:00.000Z",null]},["yes","no"],{"k":1}]',
  );
  expect(output.table).toEqual(input.table);
});

test('an edit takes effect on the next run, while a saved model keeps its own source', async () => {
  const times = (factor: number) => `module.exports = { transform: ({ x }) => ({ x: x.map((v) => v * ${factor}) }) };`;
  const first = await run(times(2), { columns: ['x'], suffix: '2' });
  expect(contentsOf((await run(times(3))).output.table)).toEqual({ x: [3, 6, 18] });
  rmSync(join(folder, 'step.js'));
  const applied = await applySteps(saveAndLoad(first.fitted), table, first.context);
  expect(contentsOf(applied)).toEqual({ x: [1, 2, 6], x2: [2, 4, 12], c: ['a', null, 'b'] });
});

test('nothing runs in an untrusted workspace, not even a saved model', async () => {
  const source = `require('fs').writeFileSync(__dirname + '/ran', ''); exports.transform = (columns) => columns;`;
  await expect(run(source, {}, table, { trusted: false })).rejects.toThrow(/trusted workspace/);
  expect(existsSync(join(folder, 'ran'))).toBe(false);
  const { fitted, context } = await run(source);
  await expect(applySteps(fitted, table, { ...context, trusted: false })).rejects.toThrow(/trusted workspace/);
});

test.each([
  ['\n\nexports.transform = (;', /^Custom: "step.js", line 3, failed to load: Unexpected token/],
  ['exports.transform = () => {\n throw new Error("oops"); };', /"step.js", line 2, failed in transform: oops/],
  ['exports.fit = () => Promise.reject("no"); exports.transform = () => {};', /"step.js" failed in fit: no/],
  ['exports.fit = () => 1;', /must export the functions fit and transform/],
  ['exports.fit = () => new Map(); exports.transform = () => {};', /cannot be saved/],
  ['exports.transform = () => [{ x: 1 }];', /must return an object with an array for each column/],
  ['exports.transform = () => ({ x: [1] });', /"x" as an array of 3 values/],
  ['exports.transform = () => ({ x: [1, "a", 2] });', /type string in the numeric column "x"/],
])('%j is reported', (source, message) => expect(run(source)).rejects.toThrow(message));

test('a missing file, a clash of names and columns that change are reported', async () => {
  await expect(run('', { params: { module: 'gone.js' } })).rejects.toThrow(/"gone.js" does not exist/);
  await expect(run('exports.transform = ({ x }) => ({ c: x });', { columns: ['x'] })).rejects.toThrow(
    /already a column "c"/,
  );
  const { apply } = await run('exports.transform = ({ x }) => ({ [x[0]]: x });');
  await expect(apply(tableOf({ x: [5], c: ['a'] }))).rejects.toThrow(/returned "5" here but "1" in training/);
});

// The test runner has its own module loader and console, so these need a process without it.
describe('in plain Node', () => {
  const bundle = join(folder, 'chain.cjs');
  buildSync({ entryPoints: ['test/support/steps.ts'], outfile: bundle, bundle: true, platform: 'node' });
  function runInNode(module: string, sources: string[]) {
    const script = `
      const { fitChain, tableOf, contentsOf } = require('./chain.cjs');
      const [module_, ...sources] = process.argv.slice(1);
      (async () => {
        const chains = [];
        for (const source of sources) {
          require('fs').writeFileSync(module_, source);
          chains.push(await fitChain([{ type: 'Custom', params: { module: module_ } }], tableOf({ x: [1] })));
        }
        for (const { apply } of chains) console.log(contentsOf(await apply(tableOf({ x: [1] }))).x[0]);
      })().catch((error) => console.log(error.message));`;
    return spawnSync(process.execPath, ['-e', script, module, ...sources], { cwd: folder, encoding: 'utf8' });
  }
  const chatty = (factor: number) => `
    console.log('loading');
    async function transform({ x }) {
      await null;
      process.stdout.write('working');
      setTimeout(() => console.info('later'));
      return { x: x.map((v) => v * ${factor}) };
    }`;

  test.each([
    ['a.cjs', '\nmodule.exports = { transform };'],
    ['b.mjs', '\nexport { transform };'],
    ['c.js', '\nexport default { transform };'],
  ])('%s picks up edits and prints only to standard error', (module, ending) => {
    const { stdout, stderr } = runInNode(module, [chatty(2) + ending, chatty(3) + ending]);
    expect(stdout).toBe('2\n3\n');
    expect(stderr).toMatch(/loading.*working.*later/s);
  });

  test('a module can import its neighbours, and its errors give their line', () => {
    write('seven.cjs', 'module.exports = 7;');
    expect(
      runInNode('d.mjs', [`import n from './seven.cjs'; export const transform = () => ({ x: [n] });`]).stdout,
    ).toBe('7\n');
    expect(runInNode('e.js', [`exports.transform = () => ({ x: [require('./seven.cjs')] });`]).stdout).toBe('7\n');
    expect(runInNode('f.mjs', ['export function transform() {\n  null.x;\n}']).stdout).toMatch(
      /"f.mjs", line 2, failed in transform/,
    );
  });
});
