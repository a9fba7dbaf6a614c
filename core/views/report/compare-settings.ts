import { inlineJson } from '../../foundation/base/json-text';
import type { Params, Task } from '../../foundation/base/params';
import type { ModelSpec, SplitSpec } from '../../experiment/pipeline/pipeline';
import type { ModelResult } from '../../experiment/record/record';
import type { Run } from '../../experiment/record/run';
import { DEFAULT_TEST_SHARE } from '../../learn/evaluation/splits';
import type { StepSpec } from '../../learn/steps/step';

export interface SettingDifference {
  /** Such as `split.seed` or `models["Forest"].params.max_depth`. */
  readonly setting: string;
  /** One for each run, as JSON; null where the run does not have the setting. */
  readonly values: readonly (string | null)[];
}

type Tree = string | ReadonlyMap<string, Tree>;

const SECTIONS = ['data', 'split', 'cv', 'steps', 'models', 'metrics'];

/** The key of what stands for a whole step or model where another run lacks it. */
const TYPE = '.type';

/** Compares what was run, so a default that one file spells out and the other leaves unsaid is no difference. */
export function differingSettings(runs: readonly Pick<Run, 'pipeline' | 'record'>[]): SettingDifference[] {
  const section = ({ setting }: SettingDifference): number => SECTIONS.findIndex((name) => setting.startsWith(name));
  return differences('', runs.map(settingsOf)).sort((a, b) => section(a) - section(b));
}

export function differingParameters(models: readonly ModelResult[]): SettingDifference[] {
  const chosen = models.map(({ best_params, threshold }) =>
    Object.entries({ ...best_params, threshold }).filter(([, value]) => value !== undefined),
  );
  return differences(
    '',
    chosen.map((entries) => new Map(entries.map(([name, value]) => [name, inlineJson(value)]))),
  );
}

function differences(path: string, trees: readonly (Tree | undefined)[]): SettingDifference[] {
  const branches = trees.filter((tree) => typeof tree === 'object');
  const isPartial = branches.length < trees.length;
  const own = trees.map((tree) => (typeof tree === 'object' ? tree.get(TYPE) : tree));
  const values = own.map((value) => (typeof value === 'string' ? value : null));
  const here = isPartial && new Set(values).size > 1 ? [{ setting: path, values }] : [];

  // Inside something that only some runs have, only those runs can differ.
  const holders = [...trees.keys()].filter((run) => typeof trees[run] === 'object');
  const keys = new Set(branches.flatMap((branch) => [...branch.keys()]));
  const below = [...keys]
    .filter((key) => !(isPartial && key === TYPE))
    .flatMap((key) =>
      differences(
        path + key,
        branches.map((branch) => branch.get(key)),
      ),
    )
    .map(({ setting, values: held }) => ({
      setting,
      values: trees.map((_, run) => held[holders.indexOf(run)] ?? null),
    }));
  return [...here, ...below];
}

type Entry = readonly [key: string, tree: Tree];

const member = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`);

function leaves(prefix: string, values: object | undefined): Entry[] {
  return Object.entries((values ?? {}) as Params).flatMap(([name, value]): Entry[] =>
    value === undefined ? [] : [[prefix + member(name), inlineJson(value)]],
  );
}

function settingsOf({ pipeline, record }: Pick<Run, 'pipeline' | 'record'>): Tree {
  const { types, csv, ...data } = pipeline.data;
  const shortHash = (hash: string): string => `SHA-256 ${hash.slice(0, 12)}…`;
  const testFile = record.data.test_file;
  const sharedSteps = stepsText(pipeline.steps);
  return new Map<string, Tree>([
    ...leaves('data', { ...data, task: record.task, positive: record.positive }),
    ['data (contents)', shortHash(record.data.hash)],
    ...types.map(([column, type]): Entry => [`data.types${member(column)}`, inlineJson(type)]),
    ...leaves('data.csv', csv),
    ...leaves('split', withSplitDefaults(pipeline.split, record.task)),
    ...(testFile ? [['split.path (contents)', shortHash(testFile.hash)] as const] : []),
    ['cv', pipeline.cv ? new Map([[TYPE, 'on'], ...leaves('', pipeline.cv)]) : 'false'],
    ['metrics', inlineJson(record.metrics)],
    ...stepEntries('steps', pipeline.steps),
    ...pipeline.models.map((model): Entry => [`models[${JSON.stringify(model.name)}]`, modelTree(model, sharedSteps)]),
  ]);
}

function withSplitDefaults(split: SplitSpec, task: Task): SplitSpec {
  const test_size =
    split.test_size ?? ((split.train_size ?? split.path) === undefined ? DEFAULT_TEST_SHARE : undefined);
  return { ...split, test_size, stratify: split.stratify ?? task === 'classification' };
}

function modelTree({ type, params, search, threshold, steps }: ModelSpec, sharedSteps: string): Tree {
  return new Map<string, Tree>([
    [TYPE, type],
    ...leaves('.params', params),
    ...leaves(search?.kind === 'random' ? '.random.space' : '.grid', search?.space),
    ...(search?.kind === 'random' ? leaves('.random', { candidates: fingerprint(search.candidates) }) : []),
    ...leaves('', { threshold }),
    ...(stepsText(steps) === sharedSteps ? [] : stepEntries('.steps', steps)),
  ]);
}

/** Stands for `n_iter` and `seed`, which the resolved pipeline holds only through the candidates that they drew. */
function fingerprint(candidates: readonly Params[]): unknown {
  return { count: candidates.length, first: candidates[0] };
}

function stepsText(steps: readonly StepSpec[]): string {
  return JSON.stringify(steps.map(({ setting, ...step }) => step));
}

/** Steps are matched by name, or else by type, so that adding one does not make all the later ones differ. */
function stepEntries(prefix: string, steps: readonly StepSpec[]): Entry[] {
  const labels = steps.map((step) => step.name ?? step.type);
  const entries = steps.map(({ type, columns, suffix, params }, index): Entry => {
    const repeat = labels.slice(0, index).filter((label) => label === labels[index]).length;
    const tree = new Map([[TYPE, type], ...leaves('', { columns, suffix }), ...leaves('.params', params)]);
    return [`${prefix}[${JSON.stringify(labels[index])}${repeat ? ` ${repeat + 1}` : ''}]`, tree];
  });
  return [[prefix, labels.join(' → ') || 'none'], ...entries];
}
