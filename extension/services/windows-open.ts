import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { win32 } from 'node:path';

/**
 * Opens a file in its default program, by its path. `env.openExternal` passes Windows a percent-encoded address, which
 * it does not decode, so it finds no file under a name such as José.
 */
export async function openOnWindows(file: string, start = spawn): Promise<void> {
  const explorer = win32.join(process.env.SystemRoot ?? 'C:\\Windows', 'explorer.exe');
  // Explorer splits an unquoted path at commas. No shell is involved, and a Windows path cannot hold a quote.
  const child = start(explorer, [`"${file}"`], { windowsVerbatimArguments: true, detached: true, stdio: 'ignore' });
  child.unref();
  await once(child, 'spawn');
}
