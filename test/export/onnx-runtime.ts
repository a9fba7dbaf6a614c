import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadDataset } from '../../core/experiment/dataset/dataset';
import { featuresOf } from '../../core/experiment/dataset/part';
import type { Run } from '../../core/experiment/record/run';
import { exportOnnx } from '../../core/views/export/onnx';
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
