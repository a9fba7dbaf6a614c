import * as vscode from 'vscode';
import { CancelledError } from '../../core/foundation/base/errors';
import { STORE_FOLDER } from '../../core/foundation/base/file-names';
import type { PipelineSource } from '../../core/experiment/pipeline/pipeline';
import { isPipeline } from '../services/files';

/** Not the copy kept with a run, whose paths lead nowhere from there. */
export function isLivePipeline(uri: vscode.Uri): boolean {
  return uri.scheme === 'file' && isPipeline(uri) && !uri.path.includes(`/${STORE_FOLDER}/runs/`);
}

/** The editor withdraws most requests as typing goes on, which is no fault to log. */
export function unlessCancelled(error: unknown): undefined {
  if (error instanceof CancelledError) return undefined;
  throw error;
}

export function sourceOf(document: vscode.TextDocument): PipelineSource {
  return { path: document.uri.fsPath, text: document.getText() };
}

export function rangeOf(document: vscode.TextDocument, start: number, end: number): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}
