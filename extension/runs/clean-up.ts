import * as vscode from 'vscode';
import { describeCleanUp, isWorthCleaning } from '../../core/experiment/record/clean-up';
import { formatBytes } from '../../core/foundation/base/text';
import type { Services } from '../services';
import { deleteRuns } from './manage';

const CLEAN_UP = 'Clean Up';
const KEEP_RUNS = 'Clean Up, but Keep Every Run';

/** Says what would go and what would stay, and asks. Runs go to the trash, as they do one at a time. */
export async function cleanUpRuns(services: Services): Promise<void> {
  const { engine, runs } = services;
  const stores = await runs.stores();
  const busy = <Result>(work: Promise<Result>) =>
    vscode.window.withProgress({ location: { viewId: 'mlpipe.runs' } }, () => work);
  const plan = await busy(engine.call('planCleanUp', { stores }));
  const lines = describeCleanUp(plan);
  if (!isWorthCleaning(plan))
    return void vscode.window.showInformationMessage(['There is nothing to clean up.', ...lines].join(' '));

  const hasBothKinds = plan.runs.length > 0 && plan.bytes.total > plan.bytes.runs;
  const choice = await vscode.window.showWarningMessage(
    `Free ${formatBytes(plan.bytes.total)}?`,
    { modal: true, detail: [...lines, ...(plan.runs.length ? ['Deleted runs go to the trash.'] : [])].join('\n') },
    ...(hasBothKinds ? [CLEAN_UP, KEEP_RUNS] : [CLEAN_UP]),
  );
  if (choice === undefined) return;
  const refs = plan.runs.map(({ ref }) => ref);
  if (choice === CLEAN_UP && refs.length) await deleteRuns(services, refs);
  await busy(engine.call('tidyStores', { stores }));
}
