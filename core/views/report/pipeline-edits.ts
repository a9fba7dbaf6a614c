import { InputError } from '../../foundation/base/errors';
import { applyJsonEdits, type Fix } from '../../foundation/base/json-edits';
import { quote } from '../../foundation/base/text';
import { editsTowards } from '../../experiment/pipeline/best-params';
import { placeError } from '../../experiment/pipeline/mistakes';
import { requirePipeline } from '../../experiment/pipeline/parse';
import { rebaseFix, valueInText } from '../../experiment/pipeline/rebase-fix';
import type { Run } from '../../experiment/record/run';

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

function mutedIn(text: string): string[] {
  const muted = valueInText(text, MUTE);
  return Array.isArray(muted) ? muted.map(String) : [];
}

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

/** A file that leaves its models to the guided defaults has them written out first. */
function thresholdFix(run: Run, name: string, threshold: number, text: string): Fix {
  const source = { path: run.source.path, text };
  try {
    const written = requirePipeline(source);
    const expansion = written.models.length || !run.expandedText ? [] : editsTowards(text, run.expandedText);
    const { models } = requirePipeline({ ...source, text: applyJsonEdits(text, expansion) });
    const model = models.find((each) => each.name === name);
    if (!model) throw new InputError(`The pipeline file no longer has a model named ${quote(name)}; run it again.`);
    return {
      title: `Use threshold ${threshold}`,
      edits: [...expansion, { op: 'set', path: [...model.setting, 'threshold'], value: threshold }],
    };
  } catch (error) {
    throw placeError(source, error);
  }
}

export function pipelineState({ record, source }: Pick<Run, 'record' | 'source'>, text: string): PipelineState {
  const meaning = (json: string): string => JSON.stringify({ ...(valueInText(json, []) as object), advice: undefined });
  const changed = meaning(text) !== meaning(source.text);
  const isApplied = (fix: Fix): boolean => {
    try {
      return changed && rebaseFix(fix, source.text, text).edits.length === 0;
    } catch {
      // Half-typed text, or a model that has gone: the fix is not there, and applying it will say why not.
      return false;
    }
  };
  const applied = record.advice.flatMap(({ fixes }, finding) =>
    fixes.flatMap((fix, index) => (isApplied(fix) ? [[finding, index] as const] : [])),
  );
  return { changed, muted: mutedIn(text), applied };
}
