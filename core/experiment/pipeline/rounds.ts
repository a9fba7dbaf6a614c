// Successive halving (Jamieson and Talwalkar, 2016). Its budgets count rows, folds or iterations, and never time.
import { sum } from '../../foundation/numeric/summary';
import type { HalvingSpec, ModelSpec } from './pipeline';

/** The size of a run's cross-validation. */
export interface ValidationSize {
  /** Over all repeats. */
  readonly folds: number;
  /** The rows that one fold is fitted on. */
  readonly rows: number;
  readonly classes: number;
}

export interface SearchRound {
  readonly candidates: number;
  /** How many rows, folds or iterations each candidate gets. */
  readonly resources: number;
  /** The folds that this round adds, from the first up to the second. */
  readonly folds: readonly [from: number, to: number];
  /** What one of its fits costs, as a share of a full one. */
  readonly share: number;
}

// The least that a round gets. They are a judgement: with less, good candidates would be dropped on noise.
const LEAST_ROWS = 200;
const LEAST_ROWS_PER_CLASS = 20;
const LEAST_ITERATIONS = 10;

/** The last round is always an ordinary cross-validation, and without `halving` it is the only one. */
export function roundsOf({ search, params }: ModelSpec, size: ValidationSize): SearchRound[] {
  const count = search?.candidates.length ?? 1;
  if (!search?.halving) return [{ candidates: count, resources: size.rows, folds: [0, size.folds], share: 1 }];
  const { factor, resource, min_resources } = search.halving;
  const counts = [count];
  while (counts.at(-1)! > factor) counts.push(Math.ceil(counts.at(-1)! / factor));

  const [usualLeast, full] = rangeOf(search.halving, params, size);
  const byFolds = resource === 'folds';
  const rounds: SearchRound[] = [];
  counts.forEach((candidates, index) => {
    const wanted = Math.max(min_resources ?? usualLeast, Math.ceil(full / factor ** (counts.length - 1 - index)));
    // Folds carry over to the next round. Other work is thrown away, so a round of over half the size saves nothing.
    const resources = wanted > (byFolds ? full : Math.ceil(full / 2)) ? full : wanted;
    const before = rounds.at(-1)?.resources ?? 0;
    if (resources === before) return;
    rounds.push(
      byFolds
        ? { candidates, resources, folds: [before, resources], share: 1 }
        : { candidates, resources, folds: [0, size.folds], share: resources / full },
    );
  });
  return rounds;
}

function rangeOf(
  { resource }: HalvingSpec,
  params: ModelSpec['params'],
  size: ValidationSize,
): [least: number, full: number] {
  if (resource === 'folds') return [1, size.folds];
  if (resource === 'n_samples') return [Math.max(LEAST_ROWS, LEAST_ROWS_PER_CLASS * size.classes), size.rows];
  return [LEAST_ITERATIONS, params[resource] as number];
}

/** A model's fits, the final one included, and how many full fits they are worth. */
export function effortOf(model: ModelSpec, size: ValidationSize): { fits: number; work: number } {
  const rounds = roundsOf(model, size);
  const fitsOf = ({ candidates, folds: [from, to] }: SearchRound): number => candidates * (to - from);
  return { fits: sum(rounds.map(fitsOf)) + 1, work: sum(rounds.map((round) => fitsOf(round) * round.share)) + 1 };
}
