// What appears in the corner of the window. Any of it may hold the user's text, which must not become a link.
import * as vscode from 'vscode';
import { withoutLinks } from './plain-text';

export type ProgressBar = vscode.Progress<{ message?: string; increment?: number }>;

/** Resolves to the button that the user chose, if any. */
export const inform = (message: string, ...buttons: string[]): Thenable<string | undefined> =>
  vscode.window.showInformationMessage(withoutLinks(message), ...buttons);

export function withCancel<Result>(
  title: string,
  work: (token: vscode.CancellationToken, progress: ProgressBar) => Promise<Result>,
): Thenable<Result> {
  const options = { location: vscode.ProgressLocation.Notification, title: withoutLinks(title), cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => work(token, progress));
}
