import type { JsonEdit } from '../../foundation/base/json-edits';
import { loadDataset, readingOnce, type Dataset, type LoadOptions } from '../dataset/dataset';
import { editsBetween } from '../pipeline/best-params';
import { parseJsonc } from '../pipeline/json-syntax';
import { pipelineOf } from '../pipeline/parse';
import type { Pipeline, PipelineSource } from '../pipeline/pipeline';
import type { PipelineJson } from '../pipeline/schema';
import { draftPipeline, withoutUnset } from './draft';
import { surveyTable } from './survey';

/**
 * Completes a pipeline file that lists no models. What the file does say stands, and so do the format's own defaults.
 * `defaults` are the edits that would write the result into the file.
 */
export async function fillInDefaults(
  written: Pipeline,
  source: PipelineSource,
  given: LoadOptions,
): Promise<{ pipeline: Pipeline; defaults: JsonEdit[]; dataset: Dataset }> {
  const options = readingOnce(given);
  const own = parseJsonc(source.text).value as PipelineJson;
  const { effort = 'quick' } = written;
  const survey = await surveyTable(written, source, effort, options);
  // The file's positive class stands, even where it is only the format's default.
  const { classes, positive } = survey.dataset;
  const wishes = { effort, positive: positive === undefined ? undefined : classes[positive] };
  const { json } = draftPipeline(written, own.steps ?? [], survey, wishes);
  const { id, drop, filter } = json.data;
  const non_negative = written.data.non_negative ?? json.data.non_negative;
  const isPlainSplit = written.split.order === undefined && written.split.group === undefined;
  const added = withoutUnset<Omit<PipelineJson, 'data'>>({
    // A split that the file writes out stands, however large the table.
    split: own.split ?? (survey.sample === undefined ? undefined : { sample: survey.sample }),
    cv: own.cv ?? (isPlainSplit ? json.cv : undefined),
    steps: json.steps,
    models: json.models,
    metrics: own.metrics ?? json.metrics,
  });
  const data = withoutUnset({ ...survey.reading.data, id, drop, filter, non_negative });
  const pipeline = pipelineOf({ ...own, ...added, data: { ...own.data, ...data } });
  // Steps can change how a column is read. Where they do not, the survey's table serves again.
  const dataset = await loadDataset(pipeline, source, options);
  return { pipeline, defaults: editsBetween(own, { data, ...added }), dataset };
}
