import type * as z from 'zod';
import type { JsonPath } from '../../foundation/base/errors';
import type { Params } from '../../foundation/base/params';
import { COLUMN_TYPES, type ColumnType } from '../../table/table';
import { labelOfBoolean } from '../../experiment/pipeline/parse';
import type {
  CvSpec,
  DataSpec,
  Mistake,
  ModelSpec,
  PipelineSource,
  SplitSpec,
} from '../../experiment/pipeline/pipeline';
import { modelNames } from '../../experiment/pipeline/model-names';
import { resolveModels, resolveSteps } from '../../experiment/pipeline/resolve-models';
import {
  cvSchema,
  dataSchema,
  filterSchema,
  modelSchema,
  splitSchema,
  stepSchema,
} from '../../experiment/pipeline/schema';
import { NO_SPLIT } from '../../experiment/pipeline/validation-spec';
import type { StepSpec } from '../../learn/steps/step';
import { combinerOfType } from '../../learn/models/registry';
import { listOf, objectOf, valueInText } from '../../foundation/base/json-values';

export interface PartialStep {
  readonly setting: JsonPath;
  readonly type: string;
  readonly name?: string;
  readonly written: Params;
  /** Absent while the step has a mistake. */
  readonly spec?: StepSpec;
}

export interface PartialModel {
  readonly setting: JsonPath;
  readonly type: string;
  readonly name: string;
  readonly written: Params;
  /** Its own, or else the file's. */
  readonly steps: readonly PartialStep[];
  /** Absent while the model has a mistake. */
  readonly spec?: ModelSpec;
}

/** As much of a pipeline file as makes sense. A file being typed is seldom valid, and that is when help is wanted. */
export interface PartialPipeline {
  readonly source: PipelineSource;
  readonly written: Params;
  readonly data: Omit<DataSpec, 'path' | 'target'> & Partial<Pick<DataSpec, 'path' | 'target'>>;
  readonly split: SplitSpec;
  readonly cv: CvSpec | false;
  readonly steps: readonly PartialStep[];
  readonly models: readonly PartialModel[];
}

export const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value ? value : undefined);

export function readPartialPipeline(source: PipelineSource): PartialPipeline {
  const written = looseJson(source.text);
  const steps = draftSteps(written.steps, ['steps']);
  return {
    source,
    written,
    data: draftData(objectOf(written.data)),
    split: written.split === false ? NO_SPLIT : (soundKeys(splitSchema, written.split) as SplitSpec),
    cv: written.cv === false ? false : (soundKeys(cvSchema, written.cv) as CvSpec),
    steps,
    models: draftModels(listOf(written.models).map(objectOf), steps),
  };
}

function looseJson(text: string): Params {
  try {
    return objectOf(valueInText(text));
  } catch (error) {
    // Nesting too deep for the stack, which the file's diagnostics explain.
    if (error instanceof RangeError) return {};
    throw error;
  }
}

/** Each key's value if it is valid, and otherwise its default. */
function soundKeys<Schema extends z.ZodObject>(schema: Schema, value: unknown): Partial<z.output<Schema>> {
  const entries = Object.entries<z.ZodType>(schema.shape).map(([key, rule]) => [
    key,
    rule.safeParse(objectOf(value)[key]).data ?? rule.safeParse(undefined).data,
  ]);
  return Object.fromEntries(entries) as Partial<z.output<Schema>>;
}

function draftData(written: Params): PartialPipeline['data'] {
  const { positive, ...data } = soundKeys(dataSchema, written);
  return {
    ...data,
    positive: typeof positive === 'boolean' ? labelOfBoolean(positive) : positive?.toString(),
    drop: listOf(written.drop).flatMap((name) => textOf(name) ?? []),
    filter: listOf(written.filter).flatMap((condition) => filterSchema.safeParse(condition).data ?? []),
    types: Object.entries(objectOf(written.types)).filter((entry): entry is [string, ColumnType] =>
      COLUMN_TYPES.includes(entry[1] as ColumnType),
    ),
  };
}

function draftSteps(list: unknown, at: JsonPath): PartialStep[] {
  return listOf(list).map((item, index) => {
    const written = objectOf(item);
    const setting = [...at, index];
    const parsed = stepSchema.safeParse(written).data;
    const mistakes: Mistake[] = [];
    const [spec] = parsed ? resolveSteps([parsed], at, mistakes) : [];
    const heading = { setting, written, type: textOf(written.type) ?? '', name: textOf(written.name) };
    return spec && !mistakes.length ? { ...heading, spec: { ...spec, setting } } : heading;
  });
}

function draftModels(models: readonly Params[], fileSteps: readonly PartialStep[]): PartialModel[] {
  const names = modelNames(models.map(({ name, type }) => ({ name: textOf(name), type: textOf(type) ?? '' })));
  return models.map((written, index) => {
    const setting = ['models', index];
    const type = textOf(written.type) ?? '';
    const name = names[index];
    const steps = Array.isArray(written.steps)
      ? draftSteps(written.steps, [...setting, 'steps'])
      : combinerOfType(type)
        ? []
        : fileSteps;
    const parsed = modelSchema.safeParse({ ...written, name, steps: undefined }).data;
    const mistakes: Mistake[] = [];
    const [spec] = parsed ? resolveModels([parsed], specsOf(steps), mistakes) : [];
    const heading = { setting, written, type, name, steps };
    return spec && !mistakes.length ? { ...heading, spec: { ...spec, setting } } : heading;
  });
}

export function specsOf<Spec>(items: readonly { readonly spec?: Spec }[]): Spec[] {
  return items.flatMap(({ spec }) => (spec ? [spec] : []));
}
