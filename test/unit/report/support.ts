import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { readTable } from '../../../core/table/read';
import { runPipeline } from '../../../core/experiment/training/run';
import { RandomState } from '../../../core/foundation/numeric/random';
import { answerQuery } from '../../../core/views/report/queries';

/** Runs pipelines on tables in a folder that is removed after the file's tests. */
export function useFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'mlpipe-report-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return {
    write: (name: string, text: string) => writeFileSync(join(folder, name), text),
    run: (pipeline: object | string) =>
      runPipeline({
        path: join(folder, 'test.mlpipe.json'),
        text: typeof pipeline === 'string' ? pipeline : JSON.stringify(pipeline, null, 2),
      }),
  };
}

export const ask = (run, query, more = {}) => answerQuery(run, query, { readTable, trusted: true, ...more });

/** Columns `a`, `b`, `noise` and the two-class `y`, which depends on the first two. */
export function twoClassCsv(rows = 300, labels = ['no', 'yes']) {
  const random = new RandomState(3);
  const lines = Array.from({ length: rows }, () => {
    const [a, b, noise, luck] = [0, 0, 0, 0].map(() => Math.round(random.uniform() * 100));
    return [a, b, noise, labels[Number(2 * a + b + luck > 200)]].join();
  });
  return ['a,b,noise,y', ...lines].join('\n');
}
