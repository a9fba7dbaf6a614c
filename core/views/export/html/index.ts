import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Run } from '../../../experiment/record/run';
import { reportContents } from './contents';
import { reportPage } from './page';

/** The run report as one file that opens offline. Every model is in it; `model` is the one that it opens on. */
export async function exportHtml(run: Run, options: { model?: string } = {}): Promise<string> {
  // This code ships in dist/, beside the panels' bundles.
  const read = (file: string): Promise<string> => readFile(join(__dirname, 'webview', file), 'utf8');
  const [script, style] = await Promise.all([read('report.js'), read('report.css')]);
  return reportPage(await reportContents(run, options.model), { script, style });
}
