import { advantage, formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { searchables } from '../../pipeline/candidates';
import { shapeOf } from '../../pipeline/params';
import type { CandidateResult } from '../../record/record';
import { wholeModels, type Check, type Contender, type Evidence, type Observation } from '../check';
import { headroom } from '../comparison';
import { modelOfType } from '../../../learn/models/registry';

/** The grid's last step must still have gained this share of the headroom. Below it, the score has levelled off. */
const WORTHWHILE_GAIN = 0.01;
/** Each at least doubles the last, so these reach 16 times further. */
const ADDED_VALUES = 4;
/** Parameters that count rows. Past half of the training rows they leave a model nothing to tell apart. */
const COUNTS_ROWS = /^(n_neighbors|min_samples_\w+|batch_size)$/;

/** Fires when the best value of a grid is its largest or smallest, and the score was still rising there. */
export const searchEdge: Check = {
  code: 'search-edge',
  explanation: 'The score was still improving where the grid stopped, so a better value may lie beyond it.',
  async inspect(evidence) {
    // Where nothing has been learned, the slope of a grid is noise.
    if (evidence.open('no-better-than-baseline').length) return [];
    const found: Observation[] = [];
    for (const contender of wholeModels(evidence)) {
      const { search } = contender.spec;
      for (const key of search?.kind === 'grid' && !search.grids ? Object.keys(search.space) : []) {
        const seen = inspectParam(evidence, contender, key);
        if (seen) found.push(...(await evidence.fixTrials.weigh(seen, contender)));
      }
    }
    return found;
  },
};

function inspectParam({ record, leader }: Evidence, { spec, result }: Contender, key: string): Observation | undefined {
  const [metric] = record.metrics;
  const best = result.search[result.best_index!];
  const isPeer = ({ params }: CandidateResult): boolean =>
    Object.keys(params).every(
      (other) => other === key || JSON.stringify(params[other]) === JSON.stringify(best.params[other]),
    );
  const peers = result.search.filter((candidate) => candidate.dropped_after === undefined && isPeer(candidate));
  const values = [...new Set(peers.map(({ params }) => params[key]))];
  const numbers = values.filter((value) => typeof value === 'number').sort((a, b) => a - b);
  const isTop = best.params[key] === numbers.at(-1);
  // A null in the grid stands for no limit, which is past every number.
  if (numbers.length < 3 || (isTop ? values.includes(null) : best.params[key] !== numbers[0])) return undefined;
  if (modelOfType(spec.type).traits.levelsOff?.includes(key)) return undefined;

  const [edge, inner, third] = isTop ? numbers.toReversed() : numbers;
  const [score, innerScore] = [best.mean[metric]!, peers.find(({ params }) => params[key] === inner)!.mean[metric]];
  const gain = innerScore === undefined ? 0 : advantage(metric, score, innerScore);
  if (gain <= WORTHWHILE_GAIN * (headroom(record) ?? 1)) return undefined;
  const toWin = advantage(metric, leader?.result.cv[metric]?.mean ?? score, score);
  // A model that trails is worth another search only if it is climbing fast enough to overtake.
  if (toWin > gain / 2) return undefined;

  const { declared, param } = searchables(spec).find((target) => target.key === key)!;
  const isAllowed = (value: number): boolean =>
    shapeOf(declared)[param].safeParse(value).success && (!COUNTS_ROWS.test(param) || value <= record.rows.train / 2);
  const added = continuation(third, inner, edge, numbers.every(Number.isInteger) && !isAllowed(edge + 0.5)).filter(
    (value) => !numbers.includes(value) && isAllowed(value),
  );
  if (added.length === 0) return undefined;

  const setting = [...spec.setting, 'grid', key];
  const widened = [
    ...[...numbers, ...added].sort((a, b) => a - b),
    ...values.filter((value) => typeof value !== 'number'),
  ];
  return {
    severity: 'info',
    title: `The best ${key} of ${spec.name} is at the edge of its grid`,
    message: `${METRICS[metric].label} went from ${formatScore(innerScore)} at ${key} = ${tidy(inner)} to ${formatScore(score)} at ${tidy(edge)}, the ${isTop ? 'largest' : 'smallest'} value tried.`,
    models: [spec.name],
    setting,
    fixes: [{ title: `Extend ${key} to ${added.at(-1)}`, edits: [{ op: 'set', path: setting, value: widened }] }],
  };
}

const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(3)));

/** Goes on by ratio, at least doubling or halving, since most parameters act on a log scale; by steps where a ratio cannot. */
function continuation(third: number, inner: number, edge: number, isWhole: boolean): number[] {
  const byRatio = edge > 0 && inner > 0;
  const ratio = edge > inner ? Math.max(2, edge / inner) : Math.min(0.5, edge / inner);
  const next = Array.from({ length: ADDED_VALUES }, (_, step) =>
    byRatio ? edge * ratio ** (step + 1) : edge + ((edge - third) / 2) * (step + 1),
  );
  return [...new Set(next.map((value) => (isWhole ? Math.round(value) : tidy(value))))].filter(
    (value) => edge !== 0 && (value !== 0 || !byRatio),
  );
}
