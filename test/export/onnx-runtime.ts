import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { loadDataset } from '../../core/experiment/dataset/dataset';
import { featuresOf } from '../../core/experiment/dataset/part';
import type { Run } from '../../core/experiment/record/run';
import { TRANSFORMS } from '../../core/foundation/base/target-transforms';
import { exportOnnx } from '../../core/views/export/onnx';
import { expectClose } from '../support/models';
import { cellsOf } from '../support/steps';

/** Runs every model of a run in ONNX Runtime, on its test rows with any columns replaced. */
export async function runInOnnx(run: Run, names: string[], replaced: Record<string, unknown[]> = {}) {
  const files = [];
  for (const model of names) {
    files.push(join(dirname(run.source.path), `${files.length}.onnx`));
    writeFileSync(files.at(-1), await exportOnnx(run, { model }));
  }
  const { columns } = featuresOf((await loadDataset(run.pipeline, run.source)).test);
  const cells = columns.map((column) => [
    column.name,
    Object.hasOwn(replaced, column.name) ? replaced[column.name] : cellsOf(column),
  ]);
  const script = fileURLToPath(new URL('run_onnx.py', import.meta.url));
  const input = JSON.stringify({ files, columns: cells });
  return JSON.parse(
    execFileSync(process.env.MLPIPE_PYTHON ?? 'python3', [script], { input, maxBuffer: 2 ** 28 }).toString(),
  );
}

/** Each model gives the test rows in ONNX Runtime what it gave them in the run, to single precision. */
export async function expectOnnxAgreement(run: Run, models: readonly { name: string }[]) {
  const names = models.map(({ name }) => name);
  const results = await runInOnnx(run, names);
  const { target_transform: transform } = run.record;
  for (const [at, name] of names.entries()) {
    const { values, probabilities, decision } = (await run.predictions(name)).test;
    const { error, outputs } = results[at];
    expect(error, name).toBeUndefined();
    if (probabilities ?? decision) expectClose(outputs.at(-1), probabilities ?? decision, 1e-6, name);
    else if (run.record.task === 'classification')
      expect(outputs[0], name).toEqual(Array.from(values, (label) => run.record.classes[label]));
    else expectClose(outputs[0], transform ? values.map(TRANSFORMS[transform].inverse) : values, 1e-6, name);
  }
}
