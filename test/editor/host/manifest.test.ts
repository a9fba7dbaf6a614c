import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { test } from '../harness/host';

test('every command in the manifest is registered', async () => {
  const declared: { command: string }[] =
    vscode.extensions.getExtension('mlpipe.mlpipe')!.packageJSON.contributes.commands;
  const registered = await vscode.commands.getCommands();
  assert.deepEqual(
    declared.filter(({ command }) => !registered.includes(command)),
    [],
  );
});

test('a pipeline file is JSON with comments', async ({ workspace }) => {
  const document = await vscode.workspace.openTextDocument(workspace.write('any.mlpipe.json', '{}'));
  assert.equal(document.languageId, 'jsonc');
});
