import * as z from 'zod';
import { createPipeline } from '../../../experiment/guide/setup';
import { answerOf } from '../../../experiment/guide/split-choice';
import { readingOnce } from '../../../experiment/dataset/dataset';
import { parsePipeline } from '../../../experiment/pipeline/parse';
import type { PipelineSource } from '../../../experiment/pipeline/pipeline';
import { runAndSave } from '../../../experiment/store/run-and-save';
import type { RunOptions } from '../../../experiment/training/run';
import { summariseRun } from '../summaries';
import { defineTool, pipelineInput, tableInput, type ToolCall } from '../tool';

export const trainTool = defineTool({
  name: 'train',
  title: 'Train models on a table',
  description:
    'Start here to predict a column. Writes a new pipeline file beside the table, with a split, preprocessing and models that suit it, and runs it. Returns the leaderboard with a baseline, and advice on leaks and other misleading scores.',
  effect: 'adds',
  input: () => ({
    ...tableInput('The table'),
    target: z.string().describe('The column to predict.'),
    task: z.enum(['classification', 'regression']).optional().describe('Inferred when absent.'),
    positive: z.string().optional().describe('Of two classes, the one to find. Default: yes, or the rarer.'),
    effort: z.enum(['quick', 'thorough']).default('quick').describe('Quick takes seconds, and thorough minutes.'),
    group: z
      .string()
      .optional()
      .describe(
        'Tests on new values of this column, such as patients. With none of group, order and shuffle, the split is measured.',
      ),
    order: z
      .union([z.string(), z.array(z.string()).min(2), z.literal(true)])
      .optional()
      .describe(
        'Tests on later rows: by a column, by [year, month], or true for the file’s order. With group, later rows of new groups.',
      ),
    shuffle: z.boolean().optional().describe('Tests on shuffled rows, even if they depend on each other.'),
  }),
  async call({ data, sheet, target, task, positive, effort, group, order, shuffle }, call) {
    const split = answerOf({ group, order, shuffle });
    const options = readingOnce({ signal: call.signal });
    call.report('Surveying the table');
    const source = await createPipeline(
      { path: call.workspace.folders.admit(data), sheet, target, task },
      { effort, positive, split },
      options,
    );
    return runAndSummarise(source, options, call);
  },
});

export const runTool = defineTool({
  name: 'run',
  title: 'Run a pipeline file',
  description:
    'Runs a pipeline file and saves the run, reusing whatever earlier runs have fitted. Returns the leaderboard and advice.',
  effect: 'adds',
  input: () => ({ file: pipelineInput(), model: z.string().optional().describe('Runs only the model of this name.') }),
  async call({ file, model }, call) {
    const source = call.workspace.readPipeline(file);
    call.workspace.refuseCustomSteps(parsePipeline(source).pipeline, model);
    return runAndSummarise(source, { model }, call);
  },
});

async function runAndSummarise(source: PipelineSource, options: RunOptions, { workspace, signal, report }: ToolCall) {
  const finished = new Set<string>();
  const { run, saveError } = await runAndSave(source, workspace.storeOf(source), {
    ...options,
    signal,
    trusted: workspace.trusted,
    threads: workspace.threads,
    onUpdate({ record }) {
      for (const { name, status } of record.models) {
        if (status === 'ok' && !finished.has(name)) report(`Finished ${name}`);
        if (status === 'ok') finished.add(name);
      }
    },
    onPhase: (message) => report(message),
    onProgress: (done, total) => report('Training', done / total),
  });
  return { file: workspace.folders.show(source.path), ...summariseRun(run.record), not_saved: saveError };
}
