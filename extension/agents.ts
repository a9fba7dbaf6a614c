import * as vscode from 'vscode';
import type { Services } from './services';

/** What VS Code 1.101 adds. Our floor is older, so its types lack these. */
interface WithMcp {
  readonly McpStdioServerDefinition?: new (
    label: string,
    command: string,
    args: string[],
    env: Record<string, string>,
    version: string,
  ) => object;
  readonly lm: {
    registerMcpServerDefinitionProvider?(
      id: string,
      provider: { onDidChangeMcpServerDefinitions: vscode.Event<void>; provideMcpServerDefinitions(): object[] },
    ): vscode.Disposable;
  };
}

/** Offers `mlpipe mcp` to the editor's chat, inside the workspace's folders. */
export function registerAgents({ context, threads }: Services): void {
  const { McpStdioServerDefinition: Definition, lm } = vscode as unknown as WithMcp;
  if (!Definition || !lm.registerMcpServerDefinitionProvider) return;
  const { workspace } = vscode;
  const { version } = context.extension.packageJSON as { version: string };
  const changes = new vscode.EventEmitter<void>();

  function provideMcpServerDefinitions(): object[] {
    const folders = (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file');
    if (folders.length === 0) return [];
    const allowsCustom = workspace.isTrusted && workspace.getConfiguration('mlpipe').get('agents.allowCustomSteps');
    const args = [
      context.asAbsolutePath('dist/cli.js'),
      'mcp',
      ...folders.map(({ uri }) => uri.fsPath),
      ...(allowsCustom ? ['--allow-custom'] : []),
      ...(threads() ? [`--threads=${Math.min(threads()!, 999)}`] : []),
    ];
    return [new Definition!('mlpipe', process.execPath, args, { ELECTRON_RUN_AS_NODE: '1' }, version)];
  }

  try {
    context.subscriptions.push(
      lm.registerMcpServerDefinitionProvider('mlpipe', {
        onDidChangeMcpServerDefinitions: changes.event,
        provideMcpServerDefinitions,
      }),
    );
  } catch {
    // VS Code 1.100 has this function as a proposal, and throws when a published extension calls it.
    return;
  }
  context.subscriptions.push(
    changes,
    workspace.onDidChangeWorkspaceFolders(() => changes.fire()),
    workspace.onDidGrantWorkspaceTrust(() => changes.fire()),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('mlpipe') && changes.fire()),
  );
}
