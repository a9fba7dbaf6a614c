import { expect, test } from 'vitest';
import manifest from '../../../package.json';
import { actualExecutable } from '../../editor/harness/executable';
import { project } from '../../support/project';

test('each language that VS Code gives a table or a pipeline file activates the extension', () => {
  const events = ['plaintext', 'jsonl', 'jsonc'].map((language) => `onLanguage:${language}`);
  expect(manifest.activationEvents).toEqual(expect.arrayContaining(events));
});

test.each(['Electron', 'Code'])('the desktop suite finds a macOS program named %s', (name) => {
  const properties = `<dict>\n\t<key>CFBundleName</key>\n\t<string>Other</string>\n\t<key>CFBundleExecutable</key>\n\t<string>${name}</string>\n</dict>`;
  const { path } = project({ 'Info.plist': properties });
  expect(actualExecutable(path('MacOS/Electron'))).toBe(path(`MacOS/${name}`));
  expect(actualExecutable(path('linux/code'))).toBe(path('linux/code'));
});
