import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { pathFrom } from '../../experiment/pipeline/source';
import type { Choice } from './choice';

const ENDINGS = { 'table-path': /\.([ct]sv|txt|data|tab)(\.gz)?$/i, 'module-path': /\.[cm]?js$/ };
const MOST_ENTRIES = 2_000;

/** The files and folders in the folder that `typed` has reached. */
export async function pathChoices(
  source: PipelineSource,
  kind: keyof typeof ENDINGS,
  typed: string,
): Promise<Choice[]> {
  const prefix = typed.slice(0, Math.max(typed.lastIndexOf('/'), typed.lastIndexOf('\\')) + 1);
  const folder = pathFrom(source, prefix);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const files: Choice[] = [];
  const folders: Choice[] = [];
  for (const entry of entries.sort((a, b) => a.name.localeCompare(b.name, 'en'))) {
    const { name } = entry;
    if (name.startsWith('.') || name === 'node_modules') continue;
    const real = entry.isSymbolicLink() ? await stat(join(folder, name)).catch(() => entry) : entry;
    if (real.isDirectory()) folders.push({ kind: 'folder', value: `${prefix}${name}/` });
    else if (ENDINGS[kind].test(name)) files.push({ kind: 'file', value: prefix + name });
  }
  if (/^(\.\.\/)*$/.test(prefix)) folders.push({ kind: 'folder', value: `${prefix}../` });
  return [...files.slice(0, MOST_ENTRIES), ...folders.slice(-MOST_ENTRIES)];
}
