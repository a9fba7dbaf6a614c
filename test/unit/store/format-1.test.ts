import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { loadModel } from '../../../core/hosts/api';
import { allModels } from '../../../core/experiment/record/record';
import { compareRuns } from '../../../core/views/report/compare';
import { answerQuery } from '../../../core/views/report/queries';
import { findRun } from '../../../core/experiment/store/find';
import { openRun } from '../../../core/experiment/store/open';
import { expectClose } from '../../support/models';
import { project } from '../../support/project';

// Runs saved in format version 1, with every step and model type of that release. Never regenerate them.
const FIXTURE = fileURLToPath(new URL('fixtures/format-1', import.meta.url));

async function openCopy(name) {
  const folder = project();
  cpSync(FIXTURE, folder.folder, { recursive: true });
  const store = folder.path('store');
  return { folder, store, run: await openRun(await findRun(name, { store })) };
}

describe.each(['two-class', 'many-class', 'regression', 'guided'])('the %s run of format 1', (name) => {
  test('is listed, and opens whole', async () => {
    const { folder, store, run } = await openCopy(name);
    expect(folder.cli('runs', '--store', store, '--json').json()).toContainEqual(
      expect.objectContaining({ name, data: 'same', best: run.record.best }),
    );
    expect(run.pipeline.models.map((model) => model.name)).toEqual(run.record.models.map((model) => model.name));
    expect((await run.rows()).test.y).toHaveLength(run.record.rows.test);
    expect(await answerQuery(run, { kind: 'lift', model: run.record.best }, {})).not.toBeNull();
    expect(await compareRuns([{ run }, { run }])).toBeDefined();
    expect(folder.cli('export', name, '--store', store, '--to', 'html', '--out', 'report.html').status).toBe(0);
  });

  test('predicts with every model what that model predicted when it was trained', async () => {
    const { folder, store, run } = await openCopy(name);
    const { classes, target_transform } = run.record;
    for (const { name: model } of allModels(run.record)) {
      await (await loadModel(name, { store, model })).predictFile(folder.path('data.csv'), folder.path('out.csv'));
      const { data } = Papa.parse(folder.read('out.csv'), { header: true });
      const rows = Array.from((await run.rows()).test.lines, (line) => data[line - 2]);
      const { values, probabilities = [] } = (await run.predictions(model)).test;
      const onTrainingScale = ({ prediction }) =>
        classes.length ? classes.indexOf(prediction) : target_transform ? Math.log(prediction) : Number(prediction);
      expectClose(rows.map(onTrainingScale), values, 1e-9, `${model}: prediction`);
      expectClose(
        rows.flatMap((row) => classes.flatMap((label) => row[`probability_${label}`] ?? [])).map(Number),
        probabilities,
        1e-9,
        `${model}: probability`,
      );
    }
  });
});
