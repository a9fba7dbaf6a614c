// A file that a pipeline names may have been renamed outside the editor. Its runs know that file's contents.
import * as vscode from 'vscode';
import type { Fix } from '../../core/foundation/base/json-edits';
import { quote } from '../../core/foundation/base/text';
import { pointAt, type NamedFile } from '../../core/experiment/pipeline/named-files';
import type { Services } from '../services';
import { applyFix } from '../services/edits';
import { exists, pickFile } from '../services/files';
import type { RunEntry } from '../services/run-index';

export const LOCATE_FILE = 'mlpipe.locateFile';

export interface LostFile extends NamedFile {
  /** Points at a file with the contents that a run read from the lost one. */
  readonly fix?: Fix;
}

export async function findLostFiles(
  { runs }: Services,
  pipeline: vscode.Uri,
  files: readonly NamedFile[],
): Promise<LostFile[]> {
  const lost: LostFile[] = [];
  for (const file of files) {
    if (await exists(vscode.Uri.file(file.path))) continue;
    // Runs that have lost their pipeline file may well be this one's, from before a move.
    const related = (await runs.all()).filter((run) => run.pipeline.fsPath === pipeline.fsPath || !run.hasPipeline);
    const found = related.map((run) => whereIs(file, run)).find(Boolean);
    const edit = found && (await exists(vscode.Uri.file(found))) && pointAt(file, pipeline.fsPath, found);
    const title = edit && 'value' in edit && `Use ${quote(edit.value as string)}, which has the same contents`;
    lost.push({ ...file, ...(title && { fix: { title, edits: [edit] } }) });
  }
  return lost;
}

function whereIs({ written }: NamedFile, { record, data, dataPath, testPath }: RunEntry): string | undefined {
  if (data !== 'same') return undefined;
  return record.data.path === written ? dataPath : record.data.test_file?.path === written ? testPath : undefined;
}

export async function locateFile(pipeline: vscode.Uri, file: NamedFile): Promise<void> {
  const found = await pickFile(file.kind, `Where is ${file.written} now?`);
  if (found) await applyFix(pipeline, { title: 'Locate', edits: [pointAt(file, pipeline.fsPath, found.fsPath)] });
}
