import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import type { RunRef } from '../../core/experiment/record/run';
import type { Services } from '../services';
import { applyFix, openPipeline, replaceText } from '../services/edits';
import { exists, fileName } from '../services/files';
import { pickModel, type RunChoice } from '../services/run-choice';
import { inform } from '../services/notifications';
import { isTuned } from './nodes';

/** Puts back the text that a run began with: as an undoable edit, or as a new file if it has been deleted. */
export async function restorePipeline({ engine }: Services, ref: RunRef): Promise<void> {
  const source = await engine.call('pipelineToRepeat', { ref });
  const pipeline = vscode.Uri.file(source.path);
  const existed = await exists(pipeline);
  if (!existed) await vscode.workspace.fs.writeFile(pipeline, Buffer.from(source.text));
  const document = await openPipeline(pipeline);
  // The editor keeps a byte order mark out of a document's text.
  if (await replaceText(document, source.text.replace(/^\ufeff/, ''))) return;
  await vscode.window.showTextDocument(document);
  if (existed) void inform(`${fileName(pipeline)} is already as it was for this run.`);
}

export async function applyBestParams(services: Services, { ref, model }: RunChoice): Promise<void> {
  const { record, source } = await services.engine.call('getRun', { ref });
  const tuned = record.models.filter(isTuned);
  if (!tuned.length) throw new InputError('This run searched no parameters; give a model a "grid" and run it again.');
  model ??= await pickModel({ record: { ...record, models: tuned } }, 'Apply to Pipeline');
  if (model === undefined) return;

  const pipeline = vscode.Uri.file(source.path);
  const text = (await openPipeline(pipeline)).getText();
  const fix = await services.engine.call('bestParamsFix', { ref, model, text });
  if (!(await applyFix(pipeline, fix))) void inform(`${fileName(pipeline)} already has these parameters.`);
}
