import { formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { cvOf, winnerOf } from '../../../experiment/record/record';
import { storesFor } from '../../../experiment/store/find';
import { dataStatus } from '../../../experiment/dataset/run-files';
import { listRuns, newestFirst } from '../../../experiment/store/list';
import type { RunHeading } from '../../../experiment/store/open';
import type { Command } from '../command';
import { formatTable, print, printJson, tell } from '../output';

export const runsCommand: Command = {
  name: 'runs',
  operands: '',
  summary: 'List saved runs, newest first',
  flags: [],
  async run(_operands, flags) {
    const settled = await Promise.allSettled((await storesFor(flags)).map(listRuns));
    const lists = settled.flatMap((list) => (list.status === 'fulfilled' ? [list.value] : []));
    const unreadable = settled.find((list) => list.status === 'rejected');
    const runs = await Promise.all(
      lists
        .flatMap((list) => list.runs)
        .sort(newestFirst)
        .map(summarise),
    );
    if (unreadable && runs.length === 0) throw unreadable.reason;
    for (const { reason } of lists.flatMap((list) => list.damaged)) tell(reason);
    if (flags.json) printJson(runs);
    else if (runs.length === 0) print('No saved runs here. "mlpipe train DATA --target COLUMN" makes one.');
    else {
      const rows = runs.map((run) => [
        run.id,
        `${run.starred ? '★ ' : ''}${run.name ?? ''}`,
        run.pipeline,
        run.best ?? 'none',
        METRICS[run.metric].label,
        formatScore(run.cv ?? undefined),
        formatScore(run.test ?? undefined),
        [
          run.status === 'done' ? [] : run.status,
          run.data === 'same' ? [] : `data ${run.data}`,
          run.finalized.length ? 'finalized' : [],
        ]
          .flat()
          .join(', '),
      ]);
      print(...formatTable([['Run', 'Name', 'Pipeline', 'Best', 'Metric', 'CV', 'Test', 'Notes'], ...rows]));
    }
    if (unreadable) throw unreadable.reason;
  },
};

async function summarise(run: RunHeading) {
  const { id, created, status, pipeline, task, best, metrics } = run.record;
  const winner = winnerOf(run.record);
  const [metric] = metrics;
  const scores = { metric, cv: (winner && cvOf(winner)[metric]?.mean) ?? null, test: winner?.test[metric] ?? null };
  return {
    id,
    name: run.name ?? null,
    starred: run.starred,
    created,
    status,
    pipeline,
    task,
    best,
    ...scores,
    finalized: (run.finalFits ?? []).map(({ model }) => model),
    data: (await dataStatus(run.pipelinePath, run.record.data)).state,
    store: run.ref.store,
  };
}
