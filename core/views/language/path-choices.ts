import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isTableName } from '../../foundation/base/file-names';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { pathFrom } from '../../experiment/pipeline/source';
import type { Choice } from './choice';

const SUITS = {
  'table-path': (name: string) => isTableName(name) || /\.(txt|data|tab)(\.gz)?$/i.test(name),
  'module-path': (name: string) => /\.[cm]?js$/.test(name),
};
const MOST_ENTRIES = 2_000;

/** The files and folders in the folder that `typed` has reached. */
export async function pathChoices(source: PipelineSource, kind: keyof typeof SUITS, typed: string): Promise<Choice[]> {
  const prefix = typed.slice(0, Math.max(typed.lastIndexOf('/'), typed.lastIndexOf('\\')) + 1);
  const folder = pathFrom(source, prefix);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const files: Choice[] = [];
  const folders: Choice[] = [];
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name, 'en'))) {
    const { name } = entry;
    if (name.startsWith('.') || name.startsWith('~$') || name === 'node_modules') continue;
    const real = entry.isSymbolicLink() ? await stat(join(folder, name)).catch(() => entry) : entry;
    if (real.isDirectory()) folders.push({ kind: 'folder', value: `${prefix}${name}/` });
    else if (SUITS[kind](name)) files.push({ kind: 'file', value: prefix + name });
  }
  if (/^(\.\.\/)*$/.test(prefix)) folders.push({ kind: 'folder', value: `${prefix}../` });
  return [...files.slice(0, MOST_ENTRIES), ...folders.slice(-MOST_ENTRIES)];
}
