import { InputError } from '../../foundation/base/errors';
import { locateSetting } from '../../foundation/base/json-text';
import { rangeInFormula } from './inside-text';
import type { Mistake, PipelineSource, Problem } from './pipeline';

/** Each one is located by parsing the file again, and nobody reads more. */
const MOST_PROBLEMS = 100;

/** Reads as its first mistake, and keeps them all for a caller that can show more than one. */
export class MistakesError extends InputError {
  constructor(readonly mistakes: readonly Mistake[]) {
    super(mistakes[0].message, undefined, mistakes[0].setting);
  }

  static throwIfAny(mistakes: readonly Mistake[]): void {
    if (mistakes.length) throw new MistakesError(mistakes);
  }
}

/** In the file's order. The file's steps serve many models, so one mistake may have been found many times. */
export function locateMistakes(text: string, mistakes: readonly Mistake[]): Problem[] {
  const distinct = new Map(mistakes.map((mistake) => [JSON.stringify([mistake.setting, mistake.message]), mistake]));
  return [...distinct.values()]
    .slice(0, MOST_PROBLEMS)
    .map((mistake) => ({
      ...mistake,
      range: rangeInFormula(text, mistake) ?? locateSetting(text, mistake.setting, mistake.inKey ? 'key' : 'value'),
    }))
    .sort((a, b) => a.range.offset - b.range.offset);
}

export function errorFor({ path }: PipelineSource, { message, setting, range }: Problem): InputError {
  return new InputError(message, { file: path, line: range.line, column: range.column }, setting);
}

/** Gives an input error that names only a setting its line and column in the pipeline file. */
export function placeError(source: PipelineSource, error: unknown): unknown {
  if (!(error instanceof InputError) || error.place) return error;
  const mistakes =
    error instanceof MistakesError ? error.mistakes : [{ message: error.reason, setting: error.setting ?? [] }];
  return errorFor(source, locateMistakes(source.text, mistakes)[0]);
}
