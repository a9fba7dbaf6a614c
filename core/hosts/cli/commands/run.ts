import { resolve } from 'node:path';
import { countOf } from '../../../foundation/base/text';
import { runPipeline, type RunOptions } from '../../../experiment/training/run';
import type { PipelineSource } from '../../../experiment/pipeline/pipeline';
import { readPipelineSource } from '../../../experiment/pipeline/source';
import { describeReuse } from '../../../experiment/record/record';
import { formatTimeLeft } from '../../../experiment/record/time-left';
import { defaultStore } from '../../../experiment/store/layout';
import { runAndSave, type SavedOutcome } from '../../../experiment/store/run-and-save';
import { summaryOf } from '../../../views/explain/summary';
import { EXIT, threadsOf, type Command, type Flags } from '../command';
import { formatRun } from '../leaderboard';
import { print, printJson, shortPath, tell } from '../output';

const CLEAR_LINE = '\r\x1b[K';

export const runCommand: Command = {
  name: 'run',
  operands: 'FILE',
  summary: 'Run a pipeline file',
  flags: ['model', 'fresh', 'details'],
  run: async ([file], flags, signal) => runAndPrint(readPipelineSource(file), flags, { signal, model: flags.model }),
};

export async function runAndPrint(source: PipelineSource, flags: Flags, given: RunOptions): Promise<number> {
  const options = { ...given, threads: threadsOf(flags), fresh: flags.fresh, ...progressOnTerminal() };
  const { run, ref, saveError }: Pick<SavedOutcome, 'run'> & Partial<SavedOutcome> = flags['no-save']
    ? { run: await runPipeline(source, { ...options, scoresOnly: true }) }
    : await runAndSave(source, flags.store === undefined ? defaultStore(source.path) : resolve(flags.store), options);
  const { record } = run;
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);

  if (flags.json) {
    printJson(record);
    for (const { name, status, error } of record.models) if (status === 'failed') tell(`${name} failed: ${error}`);
  } else {
    const summary = record.best === null ? undefined : await summaryOf(run, record.best);
    print(...formatRun(record, { specs: run.pipeline.models, summary, details: flags.details }));
    if (ref && saveError === undefined) print('', `Saved as run ${ref.id} in ${shortPath(ref.store)}`);
    if (record.reused) print(`${describeReuse(record.reused)}; --fresh fits them all again.`);
  }
  if (record.status === 'cancelled') tell('mlpipe: Cancelled; the models that had finished are kept.');
  if (saveError !== undefined) tell(`mlpipe: ${saveError}`);
  return saveError === undefined && record.models.every(({ status }) => status === 'ok') ? EXIT.done : EXIT.fault;
}

function progressOnTerminal(): RunOptions {
  if (!process.stderr.isTTY) return {};
  let shown = '';
  return {
    onProgress(done, total, secondsLeft) {
      const left = secondsLeft === undefined ? '' : `, ${formatTimeLeft(secondsLeft)}; Ctrl+C keeps the best so far`;
      const line = `Training: ${Math.floor((100 * done) / total)}% of ${countOf(total, 'fit')}${left}`;
      // A line that wraps cannot be cleared.
      if (line !== shown) process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
      shown = line;
    },
  };
}
