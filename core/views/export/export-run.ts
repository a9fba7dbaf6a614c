import { resolve } from 'node:path';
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

export async function exportRun(run: Run, to: ExportFormat, out: string, model?: string): Promise<void> {
  const outPath = resolve(out);
  await writeOutput(outPath, sourcesOf(run), async (file) =>
    file.writeFile(await EXPORTERS[to](run, { model, outPath })),
  );
}
