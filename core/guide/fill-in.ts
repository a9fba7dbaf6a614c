import { InputError } from '../base/errors';
import type { JsonEdit } from '../base/json-edits';
import type { Dataset, LoadOptions } from '../dataset/dataset';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';

export async function fillInDefaults(
  _written: Pipeline,
  _source: PipelineSource,
  _options: LoadOptions,
): Promise<{ pipeline: Pipeline; defaults: JsonEdit[]; dataset: Dataset }> {
  throw new InputError('List at least one model under "models".');
}
