import { applyJsonEdits, type JsonEdit } from '../../foundation/base/json-edits';
import { loadDataset, type Dataset, type LoadOptions } from '../dataset/dataset';
import { editsTowards } from '../pipeline/best-params';
import { parseJsonc } from '../pipeline/json-syntax';
import { requirePipeline } from '../pipeline/parse';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { PipelineJson } from '../pipeline/schema';
import { draftPipeline } from './draft';
import { readingOnce, surveyTable } from './survey';

/** Completes a pipeline file that lists no models. What the file does say stands, and so do the format's own defaults. */
export async function fillInDefaults(
  written: Pipeline,
  source: PipelineSource,
  given: LoadOptions,
): Promise<{ pipeline: Pipeline; defaults: JsonEdit[]; dataset: Dataset }> {
  const options = readingOnce(given);
  const own = parseJsonc(source.text).value as PipelineJson;
  const { effort = 'quick' } = written;
  const survey = await surveyTable(written, source, effort, options);
  const { json } = draftPipeline(written, own.steps ?? [], survey, { effort });
  const { id, drop, filter } = json.data;
  const isPlainSplit = written.split.order === undefined && written.split.group === undefined;
  // The file's positive class stands, and average precision says little of a common one.
  const { classes, positive = 0 } = survey.dataset;
  const judgesCommonClass = json.metrics?.[0] === 'average_precision' && json.data.positive !== classes[positive];
  const expanded = {
    data: {
      ...survey.reading.data,
      id,
      drop,
      filter,
      non_negative: written.data.non_negative ?? json.data.non_negative,
    },
    // A split that the file writes out stands, however large the table.
    ...(own.split === undefined && survey.sample !== undefined && { split: { sample: survey.sample } }),
    cv: own.cv ?? (isPlainSplit ? json.cv : undefined),
    steps: json.steps,
    models: json.models,
    metrics: own.metrics ?? (judgesCommonClass ? ['roc_auc', 'balanced_accuracy', 'f1'] : json.metrics),
  };
  const defaults = editsTowards(source.text, JSON.stringify(expanded));
  const pipeline = requirePipeline({ ...source, text: applyJsonEdits(source.text, defaults) });
  return { pipeline, defaults, dataset: await loadDataset(pipeline, source, options) };
}
