// Moves that several test files and scenes make.
import * as fs from 'node:fs';
import { until, type Editor } from '../harness/ui';

/** Waits until a step of the guided flow has its rows. */
export async function flowStep(editor: Editor, step: string, question: RegExp): Promise<void> {
  await editor.page.locator('.quick-input-title', { hasText: `(${step})` }).waitFor();
  await until(async () => question.test((await editor.quickInput.getAttribute('placeholder')) ?? ''));
}

export const QUESTIONS = [/Which column/, /What kind/, /leave out/, /How wide/];

/** Presses Enter at each step of the guided flow, from step `from`. */
export async function acceptSteps(editor: Editor, from = 1, to = 4): Promise<void> {
  for (let step = from; step <= to; step++) {
    await flowStep(editor, `${step}/4`, QUESTIONS[step - 1]);
    await editor.page.keyboard.press('Enter');
  }
}

export const finishedReport = (editor: Editor) =>
  editor.webview().locator('main[data-status="done"]').waitFor({ timeout: 90_000 });

/** Does not wait for it to end. */
export function startRun(editor: Editor, file: string): Promise<void> {
  return editor.inHost(
    (api, path) => void api.commands.executeCommand('mlpipe.runPipeline', api.Uri.file(path)),
    editor.workspace.path(file),
  );
}

/** Waits until a run under way has a finished model on the disk. */
export async function progressKept({ workspace }: Editor): Promise<void> {
  const names = () => fs.readdirSync(workspace.path('.mlpipe/.unfinished-runs'), { recursive: true });
  await until(() => names().some((name) => String(name).endsWith('.writer')));
}

/** A pipeline on customers.csv. */
export function pipelineOf(...models: object[]) {
  return {
    data: { path: 'customers.csv', target: 'churned', id: 'customer_id' },
    steps: [{ type: 'SimpleImputer', columns: 'numeric' }, { type: 'StandardScaler' }, { type: 'OneHotEncoder' }],
    models,
    metrics: ['roc_auc'],
  };
}

export const LOGISTIC = { name: 'Logistic', type: 'LogisticRegression' };

/** Takes far longer than any test waits. */
export const ENDLESS = {
  name: 'Endless',
  type: 'MLPClassifier',
  params: { hidden_layer_sizes: [400, 400], max_iter: 100_000, n_iter_no_change: 100_000 },
};

/** The engine processes that this editor's extension host has started. */
export async function enginePids(editor: Editor): Promise<number[]> {
  const host = await editor.inHost(() => process.pid);
  return fs
    .readdirSync('/proc')
    .map(Number)
    .filter((pid) => parentOf(pid) === host && procFile(pid, 'cmdline').includes('engine.js'));
}

/** A process that has ended but has not been collected by its parent counts as gone. */
export const isRunning = (pid: number): boolean => /^State:\s+[^ZX\s]/m.test(procFile(pid, 'status'));

const parentOf = (pid: number): number => Number(/^PPid:\s+(\d+)/m.exec(procFile(pid, 'status'))?.[1]);

function procFile(pid: number, name: string): string {
  try {
    return fs.readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}
