import * as z from 'zod';
import { cvOf, winnerOf } from '../../../experiment/record/record';
import { describeCleanUp } from '../../../experiment/record/clean-up';
import { cleanUp, planCleanUp } from '../../../experiment/store/clean-up';
import { compareRuns, type RunToCompare } from '../../../views/report/compare';
import { summariseWarnings } from '../summaries';
import { defineTool } from '../tool';

const MOST_METRICS = 3;

export const runsTool = defineTool({
  name: 'runs',
  title: 'List saved runs',
  description: 'Lists saved runs, newest first, each with its winner, its cross-validation score and its warnings.',
  effect: 'reads',
  input: () => ({ limit: z.int().min(1).max(100).default(10) }),
  async call({ limit }, { workspace }) {
    const runs = await workspace.runs();
    return {
      total: runs.length,
      runs: runs.slice(0, limit).map(({ record, name, pipelinePath }) => {
        const winner = winnerOf(record);
        const [metric] = record.metrics;
        return {
          run: record.id,
          name,
          file: workspace.folders.show(pipelinePath),
          created: record.created,
          target: record.data.target,
          best: record.best,
          cv: winner && { [metric]: cvOf(winner)[metric]?.mean },
          warnings: summariseWarnings(record),
        };
      }),
    };
  },
});

export const compareTool = defineTool({
  name: 'compare',
  title: 'Compare runs',
  description:
    'Holds the winners of saved runs against the first one’s: the paired difference in each score with its interval, whether it is more than chance, and the settings that differ.',
  effect: 'reads',
  input: () => ({
    runs: z.array(z.string()).min(2).max(6).describe('Ids or names.'),
    model: z.string().optional().describe('Compares the model of this name in each run.'),
  }),
  async call({ runs, model }, { workspace, signal }) {
    const contenders: RunToCompare[] = [];
    for (const id of runs) contenders.push({ run: await workspace.openRun(id), model });
    const comparison = await compareRuns(contenders, signal);
    return {
      ...comparison,
      runs: comparison.runs.map(({ id, model, caveat }) => ({ run: id, model, caveat })),
      metrics: comparison.metrics.slice(0, MOST_METRICS),
    };
  },
});

export const cleanTool = defineTool({
  name: 'clean',
  title: 'Clean up saved runs',
  description:
    'Lists the older runs and cached fits that could be deleted, and the room that this frees. Starred, named and refitted runs stay. Show the user the list, and set "delete" only once they have agreed: it cannot be undone.',
  effect: 'changes',
  input: () => ({
    keep: z.int().min(1).default(1).describe('How many of each pipeline’s latest runs to keep.'),
    delete: z.boolean().default(false).describe('Whether to delete, or only to list.'),
  }),
  async call(input, { workspace }) {
    const plan = await planCleanUp(await workspace.stores(), input.keep);
    const listed = {
      summary: describeCleanUp(plan),
      runs: plan.runs.map(({ ref }) => ref.id),
      bytes: plan.bytes.total,
    };
    return input.delete ? { ...listed, deleted: true, bytes: await cleanUp(plan) } : { ...listed, deleted: false };
  },
});
