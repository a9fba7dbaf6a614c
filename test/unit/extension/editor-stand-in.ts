// The few parts of the `vscode` module that the extension's bookkeeping uses.

export class EventEmitter {
  listeners = [];
  event = (listener) => (this.listeners.push(listener), { dispose() {} });
  fire = (value) => this.listeners.forEach((listener) => listener(value));
  dispose() {}
}

export class CancellationTokenSource {
  token = { isCancellationRequested: false };
  cancel = () => (this.token.isCancellationRequested = true);
}

export const Uri = { file: (fsPath) => ({ fsPath }) };

const never = () => ({ dispose() {} });

export const workspace = {
  findFiles: async () => [],
  getWorkspaceFolder: () => ({}),
  onDidChangeWorkspaceFolders: never,
  createFileSystemWatcher: () => ({ onDidCreate: never, onDidDelete: never, onDidChange: never, dispose() {} }),
};
