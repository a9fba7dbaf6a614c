import * as path from 'node:path';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { runLetter } from '../../core/learn/evaluation/metrics/differences';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import { compareByCodePoint } from '../../core/foundation/base/text';
import type { RunRef } from '../../core/experiment/record/run';
import type { ComparedRun } from '../../core/views/report/compare';
import { FROM_COMPARE, type FromCompare, type RunFigures, type ToCompare } from '../../webview/compare/messages';
import type { Services } from '../services';
import { runKey } from '../services/live-runs';
import type { Watch } from '../services/watch';
import type { Panel } from './panel';
import { PanelHost, type PanelController } from './panel-host';
import { diffPipelines, registerSnapshots } from './pipeline-diff';
import { RUN_REF } from './report-target';

/** The first run is the reference. */
const TARGET = z.object({
  runs: z.array(z.object({ ref: RUN_REF, model: z.optional(z.string()) })).check(z.minLength(2)),
  page: z.int().check(z.gte(0)),
});

type CompareTarget = z.infer<typeof TARGET>;

/** Runs beside the reference on one page, each of which has a column in its tables. */
const PAGE_SIZE = 5;

const titleOf = ({ runs }: CompareTarget): string => `Compare ${runs.length} Runs`;

export function registerComparePanel(services: Services): void {
  registerSnapshots(services);
  const host = new PanelHost<CompareTarget, FromCompare, ToCompare>(services, {
    viewType: 'mlpipe.compare',
    bundle: 'compare',
    target: TARGET,
    messages: FROM_COMPARE,
    key: ({ runs }) => JSON.stringify(runs.map(({ ref }) => runKey(ref)).sort()),
    title: titleOf,
    folder: ({ runs }) => vscode.Uri.file(path.dirname(runs[0].ref.store)),
    connect: (panel) => new CompareController(services, panel),
  });

  services.command('mlpipe.compareRuns', async (...args: unknown[]) => {
    const refs = await services.resolveRuns(args, 'Compare Runs');
    if (!refs) return;
    if (refs.length < 2) throw new InputError('A comparison needs two or more runs; tick another.');
    // The oldest is the reference, so that a difference reads as what a change did. Ids sort by time.
    const oldestFirst = refs.toSorted((a, b) => compareByCodePoint(a.id, b.id));
    host.open({ runs: oldestFirst.map((ref) => ({ ref })), page: 0 });
  });
}

class CompareController implements PanelController<FromCompare> {
  private cancellation?: vscode.CancellationTokenSource;
  /** What the page has been sent for the present target, to send again when it returns from being hidden. */
  private sent: ToCompare[] = [];
  private readonly watch: Watch;
  private compared = new Map<number, ComparedRun>();

  constructor(
    private readonly services: Services,
    private readonly panel: Panel<CompareTarget, ToCompare>,
  ) {
    this.watch = services.watch(() => this.followRuns());
    panel.own(this.watch, { dispose: () => this.cancellation?.cancel() });
  }

  async ready(): Promise<void> {
    if (!this.cancellation) return this.followRuns();
    for (const message of this.sent) this.panel.post(message);
  }

  async receive(message: FromCompare): Promise<void> {
    const { target } = this.panel;
    const { runs } = target;
    if (message.kind === 'retry') return this.compare(target);
    if (message.kind === 'turnPage') {
      return this.compare({ runs, page: message.page });
    }
    const chosen = runs.at(message.run);
    if (!chosen) return;
    switch (message.kind) {
      case 'chooseModel':
        return this.compare({ ...target, runs: runs.with(message.run, { ...chosen, model: message.model }) });
      case 'makeReference':
        return this.compare({ runs: [chosen, ...runs.filter((run) => run !== chosen)], page: 0 });
      case 'openReport':
        return vscode.commands.executeCommand('mlpipe.openReport', chosen.ref, this.compared.get(message.run)?.model);
      case 'diff': {
        const side = (position: number) => ({
          ref: runs[position].ref,
          label: `${runLetter(position)}: ${this.compared.get(position)?.pipeline}`,
        });
        return diffPipelines(side(0), side(message.run));
      }
    }
  }

  /** A run that has been deleted drops out. With one left there is nothing to compare. */
  private async followRuns(): Promise<void> {
    const { runs, page } = this.panel.target;
    const left: CompareTarget['runs'] = [];
    for (const { ref, model } of runs) {
      const found = await this.services.runs.find(ref);
      if (found) left.push({ ref: found.ref, model });
    }
    if (left.length < 2) this.panel.view.dispose();
    else await this.compare({ runs: left, page });
  }

  private async compare(wanted: CompareTarget): Promise<void> {
    const { services, panel } = this;
    const target = { ...wanted, page: Math.min(wanted.page, Math.floor((wanted.runs.length - 2) / PAGE_SIZE)) };
    panel.setTitle(titleOf(target));
    this.watch.set({
      runs: target.runs.map(({ ref }) => ref),
      aspectOf: ({ name, record }) => [name, record.pipeline],
    });
    this.cancellation?.cancel();
    const { token } = (this.cancellation = new vscode.CancellationTokenSource());
    const send = (message: ToCompare): void => {
      if (token.isCancellationRequested) return;
      this.sent.push(message);
      panel.post(message);
    };
    this.sent = [];
    panel.retarget(target);
    send({ kind: 'working' });

    const { runs: all, page } = target;
    const positions = [0, ...[...all.keys()].slice(1 + page * PAGE_SIZE, 1 + (page + 1) * PAGE_SIZE)];
    const runs = positions.map((position) => all[position]);
    try {
      const [comparison, entries] = await Promise.all([
        services.engine.call('compareRuns', { runs }, { token }),
        Promise.all(runs.map(({ ref }) => services.runs.get(ref))),
      ]);
      if (token.isCancellationRequested) return;
      this.compared = new Map(positions.map((position, index) => [position, comparison.runs[index]]));
      const labels = positions.map((position, index) => ({ position, name: entries[index]?.name }));
      send({
        kind: 'page',
        page: { comparison, runs: labels, paging: { page, pageSize: PAGE_SIZE, total: all.length - 1 } },
      });

      const figures: RunFigures[] = [];
      for (const [index, { ref }] of runs.entries())
        figures.push(await this.figuresOf(ref, comparison.runs[index], token));
      send({ kind: 'figures', figures });
    } catch (error) {
      if (!(error instanceof CancelledError)) send({ kind: 'failed', message: messageOf(error) });
    }
  }

  private async figuresOf(
    ref: RunRef,
    { task, model }: ComparedRun,
    token: vscode.CancellationToken,
  ): Promise<RunFigures> {
    const query =
      task === 'regression'
        ? ({ kind: 'residuals', model } as const)
        : ({ kind: 'curves', model, part: 'test' } as const);
    return { [query.kind]: await this.services.engine.call('askReport', { ref, query }, { token }) };
  }
}
