import { resolve } from 'node:path';
import { findFiles } from '../../experiment/dataset/run-files';
import type { Run } from '../../experiment/record/run';
import { sourcesOf, writeOutput } from '../../experiment/store/output-file';

interface ExportOptions {
  readonly model?: string;
  readonly outPath: string;
}

// Loaded on demand, so that no other command pays for them at start-up.
const EXPORTERS = {
  python: async (run: Run, options: ExportOptions) => (await import('./python')).exportPython(run, options),
  html: async (run: Run, options: ExportOptions) => (await import('./html')).exportHtml(run, options),
  onnx: async (run: Run, options: ExportOptions) => (await import('./onnx')).exportOnnx(run, options),
};

export type ExportFormat = keyof typeof EXPORTERS;
export const EXPORT_FORMATS = Object.keys(EXPORTERS) as ExportFormat[];

/** Returns its warnings. */
export async function exportRun(run: Run, to: ExportFormat, out: string, model?: string): Promise<string[]> {
  const outPath = resolve(out);
  await writeOutput(outPath, sourcesOf(run), async (file) =>
    file.writeFile(await EXPORTERS[to](run, { model, outPath })),
  );
  // The other formats hold all that they need.
  const files = to === 'python' ? await findFiles(run.source.path, run.record.data) : [];
  return files.flatMap(({ state, stamp }) => {
    if (state === 'missing')
      return `The script reads ${stamp.path}, which is no longer there; correct the path at its top.`;
    return state === 'changed'
      ? `The script reads ${stamp.path}, which has changed since this run, so its scores will differ.`
      : [];
  });
}
