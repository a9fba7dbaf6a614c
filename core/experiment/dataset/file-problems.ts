import { InputError } from '../../foundation/base/errors';
import { parseJsonc } from '../pipeline/json-syntax';
import { parsePipeline, pipelineOf } from '../pipeline/parse';
import type { PipelineSource, Problem } from '../pipeline/pipeline';
import type { PipelineJson } from '../pipeline/schema';
import { loadDataset, type LoadOptions } from './dataset';

/** The mistakes that show without the data. It is read only to suggest a model or a metric of the right task. */
export async function problemsOfFile(source: PipelineSource, options: LoadOptions): Promise<readonly Problem[]> {
  const { problems } = parsePipeline(source);
  const dependsOnTask = problems.some(({ setting }) => /^(metrics,\d+|models,\d+(,type)?)$/.test(setting.join()));
  if (!dependsOnTask) return problems;
  try {
    const { data } = parseJsonc(source.text).value as PipelineJson;
    const { task } = await loadDataset(pipelineOf({ data, cv: false }), source, options);
    return parsePipeline(source, task).problems;
  } catch (error) {
    if (error instanceof InputError) return problems;
    throw error;
  }
}
