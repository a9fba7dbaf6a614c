import { isDeepStrictEqual as isSame } from 'node:util';
import type { Fix } from '../../foundation/base/json-edits';
import { locateSetting, type TextRange } from '../../foundation/base/json-text';
import { quote } from '../../foundation/base/text';
import { nameNow } from '../../experiment/pipeline/model-names';
import { follow, rebaseFix } from '../../experiment/pipeline/rebase-fix';
import type { Finding } from '../../experiment/record/record';
import { listOf, valueAt } from '../../foundation/base/json-values';
import { ignoreMistake } from '../../foundation/base/errors';
import { readPartialPipeline, type PartialPipeline } from './partial-pipeline';

export interface PastRun {
  /** The pipeline file when the run began. */
  readonly text: string;
  /** The same with the guided defaults written in, if it listed no models. */
  readonly expandedText?: string;
  readonly advice: readonly Finding[];
}

export interface StandingFinding extends Finding {
  readonly range: TextRange;
  readonly mute: Fix;
}

/** Lists and sections that hold much besides what a finding is about. */
const SHARED_SETTINGS = ['', 'data', 'data/drop', 'models'];

/** A run's findings that point at a line and that no edit since has dealt with, placed in the file as it is now. */
export function standingFindings(run: PastRun, text: string): StandingFinding[] {
  const now = readPartialPipeline({ path: '', text });
  const then = readPartialPipeline({ path: '', text: now.models.length ? (run.expandedText ?? run.text) : run.text });
  if (then.data.path !== now.data.path || then.data.target !== now.data.target) return [];
  const muted = listOf(valueAt(now.written, ['advice', 'mute']));

  return run.advice.flatMap((finding) => {
    if (finding.handled || !finding.setting || muted.includes(finding.code)) return [];
    const setting = follow(finding.setting, then.source.text, text);
    if (!setting || isOvertaken(finding, then, now)) return [];
    const isEdited = !isSame(valueAt(then.written, finding.setting), valueAt(now.written, setting));
    if (isEdited && !SHARED_SETTINGS.includes(setting.join('/'))) return [];

    const fixes = finding.fixes.flatMap((fix) => {
      try {
        return rebaseFix(fix, then.source.text, text);
      } catch (error) {
        // What this fix would change has been edited since; the others may still apply.
        return ignoreMistake(error) ?? [];
      }
    });
    if (fixes.some(({ edits }) => edits.length === 0)) return [];
    const mute: Fix = {
      title: `Mute ${quote(finding.code)} in this pipeline`,
      edits: [{ op: 'insert', path: ['advice', 'mute', -1], value: finding.code }],
    };
    return [{ ...finding, setting, fixes, mute, range: locateSetting(text, setting) }];
  });
}

/** Whether its columns have all been left out since, or its models all changed or removed. */
function isOvertaken({ columns, models }: Finding, then: PartialPipeline, now: PartialPipeline): boolean {
  const leavesOut = ({ data }: PartialPipeline, name: string) => data.id === name || data.drop.includes(name);
  const recipeOf = (partial: PartialPipeline, name: string | undefined) => {
    const model = partial.models.find((candidate) => candidate.name === name);
    return model && [model.written, model.steps.map(({ written }) => written)];
  };
  return (
    (columns.length > 0 && columns.every((name) => leavesOut(now, name) && !leavesOut(then, name))) ||
    (models.length > 0 &&
      models.every(
        (name) => !isSame(recipeOf(then, name), recipeOf(now, nameNow(name, then.source.text, now.source.text))),
      ))
  );
}
