import { METRIC_NAMES, METRICS, metricsFor, type MetricName } from '../../../learn/evaluation/metrics/registry';
import { taskOfTarget } from '../../../learn/evaluation/score';
import type { StepSpec } from '../../../learn/steps/step';
import type { Remember } from '../../dataset/dataset';
import type { Candidate } from '../../pipeline/candidates';
import type { Fitter, FitResources } from '../fitter';
import {
  RESCORE_FINAL,
  RESCORE_FOLD,
  type FinalOrder,
  type FinalOutcome,
  type FoldOrder,
  type FoldOutcome,
} from '../routines';
import type { Workload } from '../workload';
import { detached, FoldBook, type Cache, type FoldEntry } from './fold-book';
import { ChainKeys, contentKey, digest, foldKey, testKey, trainingKey } from './keys';

/** What `Reuse` must know of a fitter. */
export interface Reusable {
  /** Whether a candidate's answer is the same to the last bit whichever others are fitted with it. */
  readonly isExact: boolean;
  /** Whatever it learns from, besides the rows. */
  readonly inputs?: unknown;
}

interface StoredFinal {
  readonly outcome: FinalOutcome;
  /** The threshold and the metrics of its scores. */
  readonly scoredAs: string;
}

/** Up to this many candidates, a group is scored by every metric. Larger ones fit so fast that this would slow them. */
const SMALL_GROUP = 16;

/** Stands between a run and its pool, and answers from earlier runs whatever they have already fitted. */
export class Reuse {
  private readonly books = new Map<string, FoldBook>();
  private readonly chains = new ChainKeys();

  constructor(
    private readonly cache: Cache,
    private readonly signal?: AbortSignal,
  ) {}

  readonly remember: Remember = async <Value>(key: unknown, compute: () => Value | Promise<Value>) => {
    const name = digest(['remembered', key]);
    const known = this.cache.get(name) as { value: Value } | undefined;
    if (known) return known.value;
    const value = await compute();
    // A measurement that was stopped may have given up part of the way.
    if (!this.signal?.aborted) this.cache.put(name, { value });
    return value;
  };

  /** Whether an earlier run had this very pipeline text, so that this one will probably fit nothing. */
  hasSeen(text: string): boolean {
    return this.cache.get(digest(['text', text])) !== undefined;
  }

  markSeen(text: string): void {
    if (!this.hasSeen(text)) this.cache.put(digest(['text', text]), true);
  }

  /** Skips `attempt` if an earlier run fitted these steps on these rows, since they then hold no mistake. */
  async tryOnce(workload: Workload, steps: readonly StepSpec[], attempt: () => Promise<void>): Promise<void> {
    const chain = this.chains.keyOf(steps, workload);
    await (chain ? this.remember(['steps', trainingKey(workload), testKey(workload), chain], attempt) : attempt());
  }

  /** The same fitter, but it looks in the cache first and leaves its own fits there. */
  around(fitter: Fitter, resources: FitResources, { isExact, inputs }: Reusable): Fitter {
    const { workload } = resources;
    const learner = digest([trainingKey(workload), fitter.type, inputs]);
    const keyOf = ({ steps }: Candidate): string | undefined => {
      const chain = this.chains.keyOf(steps, workload);
      return chain && `${learner} ${chain}`;
    };
    const isCurrent = ({ steps }: Candidate): boolean => this.chains.isCurrent(steps, workload);
    return {
      ...fitter,
      scoreFold: (group, order, urgent) => {
        const key = keyOf(group[0]);
        if (!key) return fitter.scoreFold(group, order, urgent);
        if (!this.books.has(key)) this.books.set(key, new FoldBook(this.cache, digest(['folds', key])));
        const work = { fitter, resources, book: this.books.get(key)!, isExact, isCurrent };
        return scoreFold(work, group, order, urgent);
      },
      fitFinal: async (candidate, order, urgent) => {
        const key = keyOf(candidate);
        if (!key || !resources.keep) return fitter.fitFinal(candidate, order, urgent);
        const name = digest(['final', key, testKey(workload), candidate.params]);
        const scoredAs = digest([order.threshold, workload.metrics]);
        const known = this.cache.get(name) as StoredFinal | undefined;
        let outcome = known
          ? restated(known.outcome, candidate, order.threshold)
          : await fitter.fitFinal(candidate, { ...order, keepsRaw: true }, urgent);
        if (!known && isCurrent(candidate)) this.cache.put(name, { outcome, scoredAs } satisfies StoredFinal);
        if (known && known.scoredAs !== scoredAs) {
          const asked = { ...order, raw: outcome.raw!, keepsRaw: false };
          outcome = { ...outcome, ...(await resources.pool.run(RESCORE_FINAL, workload, asked, { urgent: true })) };
        }
        return order.keepsRaw ? outcome : { ...outcome, raw: undefined };
      },
    };
  }

  /** Hands the folds scored so far to the cache. */
  flush(): void {
    for (const book of this.books.values()) book.flush();
  }
}

/** An earlier fit as this run would have made it. Its steps may since have moved in the file. */
function restated(outcome: FinalOutcome, { steps }: Candidate, threshold: FinalOrder['threshold']): FinalOutcome {
  const { train, test } = outcome.raw!;
  const trained = outcome.trained!;
  const placed = trained.steps.map((step, index) => ({ ...step, setting: steps[index].setting }));
  return {
    ...outcome,
    reused: true,
    prediction: outcome.prediction && detached(outcome.prediction),
    raw: { train: detached(train), test: test && detached(test) },
    trained: { ...trained, steps: placed, threshold },
  };
}

interface BookedFitter {
  readonly fitter: Fitter;
  readonly resources: FitResources;
  readonly book: FoldBook;
  readonly isExact: boolean;
  isCurrent(candidate: Candidate): boolean;
}

async function scoreFold(work: BookedFitter, group: readonly Candidate[], order: FoldOrder, urgent: boolean) {
  const { fitter, resources, book, isExact } = work;
  const { pool, workload } = resources;
  // A solver that starts from the previous candidate's answer gives the same result only in the same group.
  const company = isExact ? '' : digest(group.map(({ params }) => contentKey(params)));
  const place = digest([foldKey(workload.folds!, order.fold), order.share, company]).slice(0, 20);
  const keys = group.map(({ params }) => place + contentKey(params).slice(0, 20));
  const lacksScores = ({ measured }: FoldEntry): boolean => order.metrics.some((metric) => !measured.includes(metric));

  let found = keys.map((key) => {
    const entry = book.find(key);
    if (!entry || !(order.keep || lacksScores(entry))) return entry && { entry, prediction: undefined };
    const prediction = book.predictionOf(entry);
    return prediction && { entry, prediction };
  });
  if (!isExact && found.includes(undefined)) found = found.map(() => undefined);
  const outcomes = found.map(
    (known): FoldOutcome | undefined =>
      known && {
        scores: known.entry.scores,
        warnings: [...known.entry.warnings],
        prediction: order.keep ? known.prediction : undefined,
        reused: true,
      },
  );

  const missing = [...keys.keys()].filter((at) => !found[at]);
  const fit = async (): Promise<void> => {
    const measured = order.keep ? order.metrics : metricsInCase(workload, order.metrics, group.length);
    const candidates = missing.map((at) => group[at]);
    const fitted = await fitter.scoreFold(candidates, { ...order, metrics: measured }, urgent);
    missing.forEach((at, position) => (outcomes[at] = fitted[position]));
    if (!work.isCurrent(group[0])) return;
    // A failure is not kept, since its message may name a file and a line.
    for (const [position, { scores, warnings, prediction }] of fitted.entries())
      if (scores) book.add(keys[missing[position]], { measured, scores, warnings }, prediction);
  };
  const unscored = [...keys.keys()].filter((at) => found[at] && lacksScores(found[at].entry));
  const rescore = async (): Promise<void> => {
    const predictions = unscored.map((at) => found[at]!.prediction!);
    const scored = await pool.run(RESCORE_FOLD, workload, { ...order, predictions }, { urgent: true });
    unscored.forEach((at, position) => {
      const { entry } = found[at]!;
      const scores = (outcomes[at]!.scores = { ...entry.scores, ...scored[position] });
      book.add(keys[at], { ...entry, scores, measured: [...new Set([...entry.measured, ...order.metrics])] });
    });
  };
  await Promise.all([missing.length && fit(), unscored.length && rescore()]);
  return outcomes as FoldOutcome[];
}

/** A fold whose predictions are not kept cannot be scored again, so it is scored by what a later run may ask for. */
function metricsInCase(workload: Workload, asked: readonly MetricName[], groupSize: number): MetricName[] {
  const task = taskOfTarget(workload);
  const spare = groupSize > SMALL_GROUP ? metricsFor(task) : METRIC_NAMES.filter((name) => METRICS[name].task === task);
  return [...new Set([...asked, ...spare])];
}
