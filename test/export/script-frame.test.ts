import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { METRIC_NAMES, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { parseKnownDate } from '../../core/table/cells/dates';
import { assemble } from '../../core/views/export/python/assemble';
import { csv } from '../support/project';
import { PYTHON, runAndExport, runScript, STRICT_ENVIRONMENT } from './python-scripts';

const folder = mkdtempSync(join(tmpdir(), 'mlpipe-frame-'));
afterAll(() => rmSync(folder, { recursive: true }));

// Encoding a = "b_c" and a_b = "c" both give a_b_c, and a = "x" gives a_x, which the table has.
const table = csv(150, (draw) => {
  const [a, a_b, a_x] = [draw.pick('b_c', 'x', 'z'), draw.pick('c', 'd'), draw.normal()];
  const signal = a_x + Number(a === 'x') - Number(a === 'b_c') + Number(a_b === 'c') + draw.normal() / 2;
  const grade = signal < 0 ? 'low' : signal < 1.5 ? 'mid' : 'top';
  return { a, a_b, a_x, w: draw.below(4), price: 9 + signal, grade, flag: signal + draw.normal() > 1.2 ? 'yes' : 'no' };
});
writeFileSync(join(folder, 'table.csv'), table);

const experiment = (target, model, { weight = undefined, ...more } = {}) => ({
  data: {
    path: 'table.csv',
    target,
    weight,
    drop: ['w', 'price', 'grade', 'flag'].filter((name) => name !== target && name !== weight),
  },
  cv: { folds: 2 },
  steps: [{ type: 'OneHotEncoder', name: 'encode' }],
  models: [{ name: 'Model', ...model }],
  ...more,
});
const ledBy = (leading) => [leading, ...METRIC_NAMES.filter((name) => METRICS[name].task === METRICS[leading].task)];
const LOGISTIC = { type: 'LogisticRegression' };

test.each([
  experiment('price', { type: 'Ridge', grid: { 'encode.drop': [null, 'first'] } }, { metrics: ledBy('mape') }),
  experiment('price', { type: 'Ridge' }, { metrics: ledBy('median_error'), weight: 'w' }),
  experiment('grade', LOGISTIC, { metrics: ledBy('f1_weighted') }),
  experiment('grade', LOGISTIC, { metrics: ledBy('roc_auc_ovo_weighted'), weight: 'w' }),
  experiment('flag', { ...LOGISTIC, threshold: 'tune' }, { metrics: ledBy('matthews_corrcoef') }),
  experiment('flag', { ...LOGISTIC, threshold: 'tune' }, { metrics: ledBy('f1_macro'), weight: 'w' }),
])(
  'with clashing names, the script prints every metric of $data.target as we do, led by $metrics.0',
  async (pipeline) => {
    const { run, outPath } = await runAndExport(folder, 'metrics', pipeline);
    const printed = (await runScript(outPath)).models.get('Model');
    const { test: scores, cv } = run.record.models.find(({ name }) => name === 'Model');
    const [leading] = pipeline.metrics;
    expect(Object.keys(scores).sort()).toEqual([...new Set(pipeline.metrics)].sort());
    for (const [label, score] of [
      ...Object.entries(scores).map(([name, score]) => [`test ${name}`, score]),
      [`cv ${leading}`, cv[leading].mean],
    ])
      expect.soft(Math.abs(Number(printed[label]) - score), label).toBeLessThan(0.000052);
  },
);

/** What a notebook's kernel does with a cell: no file, arguments of its own, and output that is not a real stream. */
const AS_A_CELL = `
import contextlib, io, sys
cell, output = sys.stdin.read(), io.StringIO()
sys.argv = ["ipykernel_launcher.py", "-f", "kernel.json"]
with contextlib.redirect_stdout(output):
    exec(cell)
print(output.getvalue())`;

test('a script runs as a notebook cell, from another folder or on another machine', async () => {
  const [exported, elsewhere] = ['exported', 'elsewhere'].map((name) => join(folder, name));
  mkdirSync(exported);
  copyFileSync(join(folder, 'table.csv'), join(exported, 'table.csv'));
  const { run, script } = await runAndExport(exported, 'cell', experiment('flag', LOGISTIC));
  const line = `test roc_auc: ${run.record.models[0].test.roc_auc.toFixed(4)}`;
  const runIn = (cwd) =>
    execFileSync(PYTHON, ['-c', AS_A_CELL], { cwd, input: script, env: STRICT_ENVIRONMENT, encoding: 'utf8' });
  expect(runIn(tmpdir())).toContain(line);
  renameSync(exported, elsewhere);
  expect(runIn(elsewhere)).toContain(line);
});

const DATES =
  `2021-03-04|2021-03-04 05:06|2021-03-04T05:06:07.089Z|2021-03-04T23:30:00+02:00|2021/3/4|2021.03.04 5:06 pm|20210304
20210304T0506|20210304T050607+0900|2021|2021-03|Mar 2021|44259|44259.75|1614834367|1614834367.5|1614834367089|03/04/21|03/04/68|03/04/69|03/04/75|13/04/2021|04/13/2021
3.4.2021|03.04.21 17:05|4 March 2021|4-Mar-70|Thu, 04 Mar 2021 05:06:07 GMT|March 4th, 2021|2021-Mar-04|2021-03-04 05:06 EST
2021-03-04 05:06:07 GMT+0100|1650-01-02|2021-02-30|soon|may|7`.split(/[|\n]/);

test('a script reads every form of date as we do', () => {
  const main = `def main():
    cells = pd.Series(${JSON.stringify(DATES)})
    for order in ({"dayfirst": True}, {}, {"yearfirst": True}):
        print(*("NaN" if pd.isna(date) else round(date.timestamp() * 1000) for date in to_date(cells, **order)))`;
  const input = assemble(() => '', '', [main]);
  const lines = execFileSync(PYTHON, ['-'], { input, env: STRICT_ENVIRONMENT, encoding: 'utf8' }).trim().split(/\r?\n/);
  ['dmy', 'mdy', 'ymd'].forEach((order, line) => {
    const theirs = lines[line].split(' ').map((time, index) => [DATES[index], Number(time)]);
    expect.soft(theirs, order).toEqual(DATES.map((word) => [word, parseKnownDate(word)?.[order] ?? NaN]));
  });
});
