import type { TrainedModel } from '../../../experiment/record/run';
import type { Threads } from '../../../foundation/threads/job';
import { modelOfType } from '../../../learn/models/registry';
import { applySteps } from '../../../learn/steps/chain';
import { stepContext } from '../../../learn/steps/context';
import { toMatrix } from '../../../learn/steps/matrix';
import type { Table } from '../../../table/table';
import { originsOf } from '../origins';
import type { Subject } from '../subject';
import { agree, type Attribution } from './attribution';
import { outputLink, type OutputLink } from './links';
import { scorerOf, type Scorer } from './scorers';
import type { Keys } from './tree-shap';

export interface ClosedForm extends Attribution {
  /** The exact one beneath a rescaled one. */
  readonly raw?: { readonly attribution: Attribution; readonly scale: NonNullable<OutputLink['raw']>['scale'] };
}

interface Reader {
  readonly scorer: Scorer;
  readonly background: Keys;
  read(rows: Table, threads: Threads): Promise<Keys>;
}

/** Kept, since the classes of a model share what it has worked out about the background. */
const readers = new WeakMap<TrainedModel, Reader | undefined>();

async function readerOf(subject: Subject, trained: TrainedModel, threads: Threads): Promise<Reader | undefined> {
  const { background } = subject.sample;
  const names = background.columns.map(({ name }) => name);
  const origins = originsOf(trained, names);
  if (origins.some((columns) => columns.length > 1)) return undefined;
  const matrixOf = async (rows: Table, crew: Threads) =>
    toMatrix(await applySteps(trained.steps, rows, stepContext(subject, crew)), modelOfType(trained.model.type));
  const x = await matrixOf(background, threads);
  const players = Int32Array.from(origins, (columns) => columns[0] ?? 0);
  const scorer = scorerOf(trained.model, x, players, names.length);
  return (
    scorer && {
      scorer,
      background: scorer.read(x),
      read: async (rows, crew) => scorer.read(await matrixOf(rows, crew)),
    }
  );
}

/**
 * For a linear model or trees, each of whose features comes from one column. `own` is what the model gives for the
 * background. The declared link may not reproduce it, as when an SVC turns its scores into probabilities.
 */
export async function closedForm(
  subject: Subject,
  trained: TrainedModel,
  k: number,
  own: Float64Array,
  threads: Threads,
): Promise<ClosedForm | undefined> {
  if (!readers.has(trained)) readers.set(trained, await readerOf(subject, trained, threads));
  const reader = readers.get(trained);
  const position = subject.classes ? trained.model.classMap.present.indexOf(k) : 0;
  const link = reader && position >= 0 && outputLink(reader.scorer.link, reader.scorer.scores, position);
  if (!link) return undefined;
  const attribution = through(link, reader, own.length);
  if (!agree(attribution.background, own)) return undefined;
  const { raw } = link;
  return { ...attribution, raw: raw && { attribution: through(raw.link, reader, own.length), scale: raw.scale } };
}

function through(link: OutputLink, { scorer, background, read }: Reader, backgroundRows: number): Attribution {
  const scoresOf = (keys: Keys, rows: number): Float64Array[] =>
    Array.from({ length: rows }, (_, row) => Float64Array.from(link.scores, (score) => scorer.score(keys, row, score)));
  const usual = scoresOf(background, backgroundRows);
  return {
    method: link.raw ? 'rescaled' : 'exact',
    background: Float64Array.from(usual, link.output),
    async open(rows, threads) {
      const keys = await read(rows, threads);
      const scores = scoresOf(keys, rows.rows);
      return {
        values: Float64Array.from(scores, link.output),
        add(row, weights, into) {
          const slopes = usual.map((from) => link.slopes(from, scores[row]));
          link.scores.forEach((score, at) => {
            const sloped = weights.map((weight, other) => weight * slopes[other][at]);
            scorer.add(keys, row, score, sloped, into);
          });
        },
      };
    },
  };
}
