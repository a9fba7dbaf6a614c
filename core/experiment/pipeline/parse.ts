import type { Task } from '../../foundation/base/params';
import { METRIC_SPELLINGS } from '../../learn/evaluation/metrics/scorer-names';
import { isJsonObject } from '../../foundation/base/json-values';
import { findConflicts } from './conflicts';
import { explainMismatch } from './explain';
import { parseJsonc } from './json-syntax';
import { errorFor, locateMistakes, MistakesError } from './mistakes';
import type { Mistake, Pipeline, PipelineSource, Problem } from './pipeline';
import { resolveModels, resolveSteps } from './resolve-models';
import { modelSchema, pipelineSchema, stepSchema, type ModelJson, type PipelineJson, type StepJson } from './schema';
import { withRespellings } from './tutorial';

export interface ParsedPipeline {
  /** Absent if there is any problem. */
  readonly pipeline?: Pipeline;
  /** In the file's order. */
  readonly problems: readonly Problem[];
}

/** Makes every check that needs no data. The task, where the data has shown it, only narrows what is suggested. */
export function parsePipeline({ text }: PipelineSource, taskOfData?: Task): ParsedPipeline {
  const { value, problem } = parseJsonc(text);
  if (problem) return { problems: [problem] };
  const mistakes: Mistake[] = [];
  const pipeline = resolvePipeline(value, mistakes);
  if (!mistakes.length) return { pipeline, problems: [] };
  const isReadable = isJsonObject(value) && mistakes[0].setting[0] !== 'version';
  return { problems: locateMistakes(text, isReadable ? withRespellings(value, mistakes, taskOfData) : mistakes) };
}

/** Throws the first problem. */
export function requirePipeline(source: PipelineSource): Pipeline {
  const { pipeline, problems } = parsePipeline(source);
  if (pipeline) return pipeline;
  throw errorFor(source, problems[0]);
}

/** The pipeline that a file of these settings would give. Its mistakes name a setting, and no place. */
export function pipelineOf(json: PipelineJson): Pipeline {
  const mistakes: Mistake[] = [];
  const pipeline = resolvePipeline(json, mistakes);
  MistakesError.throwIfAny(mistakes);
  return pipeline!;
}

function resolvePipeline(value: unknown, mistakes: Mistake[]): Pipeline | undefined {
  if (isJsonObject(value) && typeof value.version === 'number' && value.version > 1) {
    mistakes.push({
      setting: ['version'],
      message: `This file is of version ${value.version} and this mlpipe reads version 1; update mlpipe.`,
    });
    return undefined;
  }
  const parsed = pipelineSchema.safeParse(value);
  if (!parsed.success) mistakes.push(...explainMismatch(pipelineSchema, value, []));
  if (!isJsonObject(value)) return undefined;

  // Steps and models that are well formed are checked even when something else is not.
  const written = value as PipelineJson;
  const stepsAreSound = stepSchema.array().optional().safeParse(written.steps).success;
  const modelsAreSound = stepsAreSound && modelSchema.array().optional().safeParse(written.models).success;
  const steps = stepsAreSound ? resolveSteps((written.steps ?? []) as StepJson[], ['steps'], mistakes) : [];
  const models = modelsAreSound ? resolveModels((written.models ?? []) as ModelJson[], steps, mistakes) : [];
  if (!parsed.success) return undefined;

  const { data, split, cv, effort, advice } = parsed.data;
  const metrics = (parsed.data.metrics ?? []).map((name) => METRIC_SPELLINGS.get(name)!);
  const positive = typeof data.positive === 'boolean' ? labelOfBoolean(data.positive) : data.positive?.toString();
  const types = Object.entries(written.data.types ?? {});
  const pipeline = {
    data: { ...data, positive, types },
    split,
    cv,
    steps,
    models,
    effort,
    metrics: [...new Set(metrics)],
    advice,
  };
  if (!mistakes.length) mistakes.push(...findConflicts(pipeline));
  return pipeline;
}

/** As the reader spells them. */
export function labelOfBoolean(value: boolean): string {
  return value ? 'True' : 'False';
}
