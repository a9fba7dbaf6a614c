import { InputError } from '../../foundation/base/errors';
import { parseJsonc } from '../pipeline/json-syntax';
import { parsePipeline } from '../pipeline/parse';
import type { PipelineSource, Problem } from '../pipeline/pipeline';
import { loadDataset, type LoadOptions } from './dataset';

/** The mistakes that show without the data. It is read only to suggest a model or a metric of the right task. */
export async function problemsOfFile(source: PipelineSource, options: LoadOptions): Promise<readonly Problem[]> {
  const { problems } = parsePipeline(source);
  const dependsOnTask = problems.some(({ setting }) => /^(metrics,\d+|models,\d+(,type)?)$/.test(setting.join()));
  if (!dependsOnTask) return problems;
  const { data } = parseJsonc(source.text).value as { data?: unknown };
  const { pipeline } = parsePipeline({ ...source, text: JSON.stringify({ data, cv: false }) });
  if (!pipeline) return problems;
  try {
    return parsePipeline(source, (await loadDataset(pipeline, source, options)).task).problems;
  } catch (error) {
    if (error instanceof InputError) return problems;
    throw error;
  }
}
