import * as vscode from 'vscode';
import type { RunRef } from '../../core/experiment/record/run';
import type { Services } from '../services';
import { RUN_REF } from './report-target';

const SCHEME = 'mlpipe-run';

/** Serves a run's pipeline as it was, read-only: opening the stored file itself would let a diff's editor change it. */
export function registerSnapshots({ context, engine }: Services): void {
  context.subscriptions.push(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      async provideTextDocumentContent(uri, token) {
        const ref = RUN_REF.parse(JSON.parse(uri.query));
        return (await engine.call('getRun', { ref }, { token })).source.text;
      },
    }),
  );
}

interface Side {
  readonly ref: RunRef;
  readonly label: string;
}

export async function diffPipelines(left: Side, right: Side): Promise<void> {
  const uriOf = ({ ref }: Side): vscode.Uri =>
    vscode.Uri.from({ scheme: SCHEME, path: `/${ref.id}/pipeline.jsonc`, query: JSON.stringify(ref) });
  await vscode.commands.executeCommand('vscode.diff', uriOf(left), uriOf(right), `${left.label} ↔ ${right.label}`);
}
