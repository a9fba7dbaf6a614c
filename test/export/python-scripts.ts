import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { runPipeline } from '../../core/experiment/training/run';
import { exportPython } from '../../core/views/export/python';

export const PYTHON = process.env.MLPIPE_PYTHON ?? 'python3';

/** In the environment, so that joblib's and Dask's workers are as strict as the script. */
export const STRICT_ENVIRONMENT = {
  ...process.env,
  PYTHONWARNINGS: 'error::DeprecationWarning,error::PendingDeprecationWarning,error::FutureWarning',
  PYTHONIOENCODING: 'utf-8',
  OMP_NUM_THREADS: '1',
};

/** Runs a pipeline in `folder`, and writes its script there. */
export async function runAndExport(folder: string, name: string, pipeline: object | string) {
  const text = typeof pipeline === 'string' ? pipeline : JSON.stringify(pipeline);
  const run = await runPipeline({ path: join(folder, `${name}.mlpipe.json`), text }, { threads: 1 });
  const outPath = join(folder, `${name}.py`);
  const script = await exportPython(run, { outPath });
  writeFileSync(outPath, script);
  return { run, outPath, script };
}

/** What a script printed: its first line, and each model's lines by their labels. */
export async function runScript(path: string, ...args: string[]) {
  const { stdout, stderr } = await promisify(execFile)(PYTHON, [path, ...args], {
    env: STRICT_ENVIRONMENT,
    maxBuffer: 2 ** 26,
  });
  const [heading, ...blocks] = stdout.replaceAll('\r\n', '\n').trim().split('\n\n');
  const models = blocks.map((block) => {
    const [name, ...lines] = block.split('\n');
    return [name, Object.fromEntries(lines.map((line) => line.trim().split(': ')))] as const;
  });
  return { heading, models: new Map(models), stderr };
}
