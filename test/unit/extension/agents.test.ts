import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { registerAgents } from '../../../extension/agents';
import manifest from '../../../package.json';
import { built, project } from '../../support/project';

const editor = vi.hoisted(() => ({
  lm: {},
  workspace: { onDidChangeWorkspaceFolders() {}, onDidGrantWorkspaceTrust() {}, onDidChangeConfiguration() {} },
  EventEmitter: class {},
  McpStdioServerDefinition: class {
    constructor(label, command, args, env) {
      Object.assign(this, { label, command, args, env });
    }
  },
}));
vi.mock('vscode', () => editor);

const context = {
  subscriptions: [],
  extension: { packageJSON: manifest },
  asAbsolutePath: (path) => built(path.replace('dist/', '')),
};

function serversFor(folders, { isTrusted = true, allowsCustom = false } = {}) {
  const workspaceFolders = folders.map((fsPath) => ({ uri: { scheme: 'file', fsPath } }));
  Object.assign(editor.workspace, {
    workspaceFolders,
    isTrusted,
    getConfiguration: () => ({ get: () => allowsCustom }),
  });
  const register = (editor.lm.registerMcpServerDefinitionProvider = vi.fn());
  registerAgents({ context, threads: () => 2 });
  const [id, provider] = register.mock.calls[0];
  expect(manifest.contributes.mcpServerDefinitionProviders).toMatchObject([{ id }]);
  return provider.provideMcpServerDefinitions();
}

test('the server that is offered to the editor starts, and reaches every folder of the workspace', async () => {
  const [first, second] = [project(), project({ 'a.csv': 'x,y\n1,2\n3,4\n' })];
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(new StdioClientTransport(serversFor([first.folder, second.folder])[0]));
  onTestFinished(() => client.close());
  const { structuredContent } = await client.callTool({ name: 'inspect', arguments: { data: second.path('a.csv') } });
  expect(structuredContent).toMatchObject({ rows: 2 });
});

test('Custom steps need both the setting and trust', () => {
  const allows = (options) => serversFor(['/work'], options)[0].args.includes('--allow-custom');
  expect([{}, { allowsCustom: true, isTrusted: false }, { allowsCustom: true }].map(allows)).toEqual([
    false,
    false,
    true,
  ]);
});

test('nothing is offered without a folder, or by an editor that is too old', () => {
  expect(serversFor([])).toEqual([]);
  delete editor.lm.registerMcpServerDefinitionProvider;
  const subscriptions = [];
  registerAgents({ context: { ...context, subscriptions } });
  expect(subscriptions).toEqual([]);
});

test('an editor that has the API only as a proposal still activates', () => {
  editor.lm.registerMcpServerDefinitionProvider = () => {
    throw new Error("Extension 'mlpipe' CANNOT use API proposal: mcpConfigurationProvider.");
  };
  const subscriptions = [];
  registerAgents({ context: { ...context, subscriptions } });
  expect(subscriptions).toEqual([]);
});
