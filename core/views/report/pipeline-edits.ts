import { InputError, unlessItFails } from '../../foundation/base/errors';
import { applyJsonEdits, type Fix } from '../../foundation/base/json-edits';
import { quote } from '../../foundation/base/text';
import { editsTowards, settleModel } from '../../experiment/pipeline/best-params';
import { placeError } from '../../experiment/pipeline/mistakes';
import { nameNow } from '../../experiment/pipeline/model-names';
import { requirePipeline } from '../../experiment/pipeline/parse';
import type { ModelSpec, Pipeline } from '../../experiment/pipeline/pipeline';
import { rebaseFix } from '../../experiment/pipeline/rebase-fix';
import { chooseModel } from '../../experiment/record/choose-model';
import type { Run } from '../../experiment/record/run';
import { valueInText, listOf, objectOf } from '../../foundation/base/json-values';

/** A change that a report offers. Findings and their fixes go by their position in the run's record. */
export type EditRequest =
  | { readonly kind: 'fix'; readonly finding: number; readonly fix: number }
  | { readonly kind: 'mute'; readonly finding: number; readonly muted: boolean }
  | { readonly kind: 'useThreshold'; readonly model: string; readonly threshold: number };

/** The pipeline file as it is now, against the one that was run. */
export interface PipelineState {
  /** Whether it would give another run. Comments, layout and muting do not count. */
  readonly changed: boolean;
  readonly muted: readonly string[];
  /** The fixes that it already holds. */
  readonly applied: readonly (readonly [finding: number, fix: number])[];
}

const MUTE = ['advice', 'mute'];

const mutedIn = (text: string): string[] => listOf(valueInText(text, MUTE)).map(String);

/** `text` is the pipeline file as it is now. */
export function pipelineEdit(run: Run, request: EditRequest, text: string): Fix {
  if (request.kind === 'useThreshold') return thresholdFix(run, request.model, request.threshold, text);
  const { code, fixes } = run.record.advice[request.finding];
  if (request.kind === 'fix') return rebaseFix(fixes[request.fix], run.source.text, text);

  const position = mutedIn(text).indexOf(code);
  if (!request.muted)
    return { title: `Unmute ${code}`, edits: position < 0 ? [] : [{ op: 'remove', path: [...MUTE, position] }] };
  return { title: `Mute ${code}`, edits: position < 0 ? [{ op: 'insert', path: [...MUTE, -1], value: code }] : [] };
}

/** Edits one of the run's models where it now stands. A file that leaves its models to the defaults has them written out first. */
function editModel(
  run: Run,
  name: string,
  text: string,
  edit: (model: ModelSpec, pipeline: Pipeline, text: string) => Fix,
): Fix {
  const source = { path: run.source.path, text };
  try {
    const written = requirePipeline(source);
    const expansion = written.models.length || !run.expandedText ? [] : editsTowards(text, run.expandedText);
    const expanded = applyJsonEdits(text, expansion);
    const pipeline = requirePipeline({ ...source, text: expanded });
    const current = nameNow(name, run.expandedText ?? run.source.text, expanded);
    const model = pipeline.models.find((each) => each.name === current);
    if (!model)
      throw new InputError(
        `The pipeline file no longer has this run's ${quote(name)}; restore the run's pipeline first.`,
        undefined,
        ['models'],
      );
    const { title, edits } = edit(model, pipeline, expanded);
    return { title, edits: [...expansion, ...edits] };
  } catch (error) {
    throw placeError(source, error);
  }
}

function thresholdFix(run: Run, name: string, threshold: number, text: string): Fix {
  return editModel(run, name, text, ({ setting }) => ({
    title: `Use threshold ${threshold}`,
    edits: [{ op: 'set', path: [...setting, 'threshold'], value: threshold }],
  }));
}

export function bestParamsFix(run: Run, name: string, text: string): Fix {
  const { best_params, threshold } = chooseModel(run.record, name);
  return editModel(run, name, text, (model, pipeline, expanded) =>
    settleModel(pipeline, expanded, model, best_params, threshold),
  );
}

export function pipelineState({ record, source }: Pick<Run, 'record' | 'source'>, text: string): PipelineState {
  const meaning = (json: string): string => JSON.stringify({ ...objectOf(valueInText(json)), advice: undefined });
  const changed = meaning(text) !== meaning(source.text);
  // It fails on half-typed text, or a model that has gone: the fix is not there, and applying it will say why not.
  const isApplied = (fix: Fix) => changed && unlessItFails(() => rebaseFix(fix, source.text, text))?.edits.length === 0;
  const applied = record.advice.flatMap(({ fixes }, finding) =>
    fixes.flatMap((fix, index) => (isApplied(fix) ? [[finding, index] as const] : [])),
  );
  return { changed, muted: mutedIn(text), applied };
}
