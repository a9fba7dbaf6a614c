import { formatScore, METRICS } from '../../../foundation/base/metrics';
import { cvOf, winnerOf } from '../../../experiment/record/record';
import { storesFor } from '../../../experiment/store/find';
import { dataFreshness } from '../../../experiment/store/freshness';
import { listRuns, newestFirst } from '../../../experiment/store/list';
import type { RunHeading } from '../../../experiment/store/open';
import { EXIT, type Command } from '../command';
import { formatTable, print, printJson, tell } from '../output';

export const runsCommand: Command = {
  name: 'runs',
  operands: '',
  summary: 'List saved runs, newest first',
  flags: [],
  async run(_operands, flags) {
    const lists = await Promise.all((await storesFor(flags)).map(listRuns));
    const runs = await Promise.all(
      lists
        .flatMap((list) => list.runs)
        .sort(newestFirst)
        .map(summarise),
    );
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
        [run.status === 'done' ? [] : run.status, run.data === 'same' ? [] : `data ${run.data}`].flat().join(', '),
      ]);
      print(...formatTable([['Run', 'Name', 'Pipeline', 'Best', 'Metric', 'CV', 'Test', 'Notes'], ...rows]));
    }
    return EXIT.done;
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
    data: await dataFreshness(run),
    store: run.ref.store,
  };
}
