import * as vscode from 'vscode';
import { TABLE_SELECTOR } from '../services/files';

/** Train Model and Explore Data, above a table's first line. */
export function registerTableLens(): vscode.Disposable {
  const changes = new vscode.EventEmitter<void>();
  const provider: vscode.CodeLensProvider = {
    onDidChangeCodeLenses: changes.event,
    provideCodeLenses({ uri }) {
      if (!vscode.workspace.getConfiguration('mlpipe').get('tableCodeLens', true)) return [];
      const lens = (title: string, command: string, tooltip: string): vscode.CodeLens =>
        new vscode.CodeLens(new vscode.Range(0, 0, 0, 0), { title, command, tooltip, arguments: [uri] });
      return [
        lens('$(beaker)\u00a0Train Model…', 'mlpipe.trainModel', 'Compare models that predict one of these columns'),
        lens('$(graph)\u00a0Explore Data', 'mlpipe.exploreData', 'See the type and distribution of each column'),
      ];
    },
  };
  return vscode.Disposable.from(
    changes,
    vscode.languages.registerCodeLensProvider(TABLE_SELECTOR, provider),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('mlpipe') && changes.fire()),
  );
}
