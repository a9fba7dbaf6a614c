import * as fs from 'node:fs';
import * as path from 'node:path';

/**
 * `@vscode/test-electron` 2.5 takes the program in a macOS app to be `Electron`, a name that VS Code dropped in 1.131
 * (microsoft/vscode-test#349). Its mended version needs Node 22, so we ask the app for the name.
 */
export function actualExecutable(assumed: string): string {
  const folder = path.dirname(assumed);
  if (path.basename(folder) !== 'MacOS') return assumed;
  const properties = fs.readFileSync(path.join(folder, '../Info.plist'), 'utf8');
  const name = /<key>CFBundleExecutable<\/key>\s*<string>([^<]+)</.exec(properties)?.[1];
  return name ? path.join(folder, name) : assumed;
}
