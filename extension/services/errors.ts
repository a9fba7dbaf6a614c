import * as path from 'node:path';
import * as vscode from 'vscode';
import { CancelledError, InputError, messageOf } from '../../core/foundation/base/errors';
import { hasLines } from '../../core/foundation/base/file-names';
import { openPlace } from './files';
import { withoutLinks } from './plain-text';

/** Tells the user what went wrong, and offers the place for a mistake or the log for a fault. Silent on cancellation. */
export function showError(error: unknown, log: vscode.LogOutputChannel): void {
  if (error instanceof CancelledError || error instanceof vscode.CancellationError) return;
  if (!(error instanceof InputError)) {
    log.error(error instanceof Error ? error : String(error));
    return notify(messageOf(error), 'Show Log', () => log.show());
  }
  log.warn(error.message);
  const { place, reason } = error;
  if (wantsTrust(reason)) {
    return notify(reason, 'Manage Workspace Trust', () => vscode.commands.executeCommand('workbench.trust.manage'));
  }
  if (!place) return notify(reason);
  const name = path.basename(place.file);
  if (place.line === undefined) notify(`${name}: ${reason}`, 'Open File', () => openPlace(place));
  else if (!hasLines(place.file)) notify(`${name}, row ${place.line}: ${reason}`, 'Show Row', () => openPlace(place));
  else notify(`${name}, line ${place.line}: ${reason}`, 'Go to Line', () => openPlace(place));
}

/** Whether a message is the engine's refusal to run the user's code in Restricted Mode. */
export function wantsTrust(message: string | undefined): message is string {
  return !vscode.workspace.isTrusted && message?.includes('trusted workspace') === true;
}

function notify(message: string, button?: string, action?: () => unknown): void {
  void vscode.window
    .showErrorMessage(withoutLinks(message), ...(button ? [button] : []))
    .then((choice) => choice && action?.());
}
