// Moves that the tests and scenes of the report and the comparison make.
import type { FrameLocator, Locator } from 'playwright-core';
import type { RunRecord } from '../../../core/experiment/record/record';
import { until, type Editor } from '../harness/ui';
import { clearWindow } from '../harness/workspace';

export const MARKUP = '<img src=x onerror="document.title=1">';
export const HOSTILE_LABELS = [MARKUP, '=1+1', '__proto__'];

/** Saves a run from the command line. `pipeline` is written first, if given. */
export async function savedRun(editor: Editor, name: string, pipeline?: object) {
  if (pipeline) editor.workspace.write(`${name}.mlpipe.json`, pipeline);
  // A run with a failed model ends with status 1, and is saved all the same.
  const printed = await editor
    .cli('run', `${name}.mlpipe.json`, '--json')
    .catch((error: { stdout: string }) => error.stdout);
  const record = JSON.parse(printed) as RunRecord;
  return { record, ref: { store: editor.workspace.path('.mlpipe'), id: record.id } };
}

/** The panel that is showing, once it has nothing left to compute. */
export async function settled(editor: Editor): Promise<FrameLocator> {
  const panel = editor.webview();
  await panel.locator('main[data-status="done"]:not(:has(vscode-progress-ring))').waitFor({ timeout: 90_000 });
  return panel;
}

/** Opens a panel alone in the window. */
export async function openAlone(editor: Editor, command: string, ...args: unknown[]): Promise<FrameLocator> {
  await editor.inHost(clearWindow);
  await editor.execute('workbench.action.closeSidebar');
  await editor.execute(command, ...args);
  return settled(editor);
}

/** Follows a link of the report's bar, by keyboard. */
export async function goTo(editor: Editor, section: string): Promise<void> {
  await editor
    .webview()
    .getByRole('navigation', { name: 'Sections' })
    .getByRole('button', { name: section })
    .press('Enter');
}

export const thresholdSlider = (panel: Pick<FrameLocator, 'getByRole'>): Locator =>
  panel.getByRole('slider', { name: 'Threshold' });

export const figure = (panel: Pick<FrameLocator, 'getByRole'>, title: string | RegExp): Locator =>
  panel.getByRole('figure', { name: title, exact: true });

export const button = (panel: Pick<FrameLocator, 'locator'>, text: string): Locator =>
  panel.locator('vscode-button, button', { hasText: text }).first();

/** The text of a table's body, cell by cell. */
export function cellsOf(panel: Pick<FrameLocator, 'locator'>, label: string): Promise<string[][]> {
  return panel
    .locator(`table[aria-label="${label}"] tbody tr`)
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent!.trim())));
}

export async function untilText(locator: Locator, pattern: RegExp): Promise<void> {
  await until(async () => {
    const text = (await locator.textContent({ timeout: 1000 })) ?? '';
    if (pattern.test(text)) return true;
    throw new Error(`${JSON.stringify(text)} does not match ${pattern}`);
  });
}

/** Saves a figure through the Save dialog, and returns the file's name in the workspace. */
export async function saveFigure(editor: Editor, card: Locator, format: 'PNG' | 'CSV'): Promise<string> {
  await card.getByRole('button', { name: new RegExp(`as ${format}$`) }).click();
  const path = await until(
    async () => new RegExp(`^.*\\.${format}$`, 'i').exec(await editor.quickInput.inputValue())?.[0],
  );
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  const name = path.slice(path.lastIndexOf('/') + 1);
  await until(() => editor.workspace.read(name));
  return name;
}

/** A table whose column names and classes are all hostile, and a pipeline on it. */
export function writeHostileTable(editor: Editor): object {
  const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
  const rows = Array.from({ length: 150 }, (_, row) =>
    [
      (row % 3) + ((row * 7) % 10) / 4,
      (row * 13) % 17,
      quoted(HOSTILE_LABELS[(row >> 2) % 3]),
      quoted(HOSTILE_LABELS[row % 3]),
    ].join(),
  );
  editor.workspace.write('hostile.csv', [[...HOSTILE_LABELS, 'constructor'].map(quoted).join(), ...rows].join('\n'));
  return {
    data: { path: 'hostile.csv', target: 'constructor' },
    steps: [{ type: 'OneHotEncoder' }],
    models: [
      { name: `</script>${MARKUP}`, type: 'LogisticRegression', grid: { C: [0.1, 1] } },
      { name: '__proto__', type: 'GaussianNB' },
    ],
  };
}
