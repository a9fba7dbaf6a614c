import { randomBytes } from 'node:crypto';
import type { MetricName, Scores } from '../../../learn/evaluation/metrics/registry';
import type { Prediction } from '../../../learn/evaluation/prediction';

/** Plain data by key. It may forget anything at any time, and gives back only what earlier runs put in. */
export interface Cache {
  get(key: string): unknown;
  put(key: string, value: unknown): void;
}

/** One candidate on one fold. */
export interface FoldEntry {
  /** The metrics that were tried; one that is undefined on the fold has no score. */
  readonly measured: readonly MetricName[];
  readonly scores: Scores;
  readonly warnings: readonly string[];
  /** The key of the list that holds its prediction, and its place there. */
  readonly prediction?: readonly [list: string, place: number];
}

/** A book is read whole, so it must stay small: this is 10,000 candidates on five folds. The oldest go first. */
const MOST_ENTRIES = 50_000;

/**
 * What one type of model, after some steps, has scored on the folds of some rows. It is one value of the cache, since a
 * search has thousands of entries. Predictions are large, so each `flush` stores its own as a separate value.
 */
export class FoldBook {
  private readonly earlier: ReadonlyMap<string, FoldEntry>;
  private readonly entries: Map<string, FoldEntry>;
  private readonly lists = new Map<string, readonly Prediction[] | undefined>();
  private unwritten?: { readonly key: string; readonly predictions: Prediction[] };

  constructor(
    private readonly cache: Cache,
    private readonly key: string,
  ) {
    this.earlier = new Map(cache.get(key) as [string, FoldEntry][] | undefined);
    this.entries = new Map(this.earlier);
  }

  find(key: string): FoldEntry | undefined {
    return this.earlier.get(key);
  }

  predictionOf({ prediction }: FoldEntry): Prediction | undefined {
    if (!prediction) return undefined;
    const [list, place] = prediction;
    if (!this.lists.has(list)) this.lists.set(list, this.cache.get(list) as Prediction[] | undefined);
    const found = this.lists.get(list)?.[place];
    return found && detached(found);
  }

  /** An entry that is given no prediction keeps the one that it names. */
  add(key: string, entry: FoldEntry, prediction?: Prediction): void {
    const { key: list, predictions } = (this.unwritten ??= { key: randomBytes(16).toString('hex'), predictions: [] });
    this.entries.delete(key);
    this.entries.set(key, prediction ? { ...entry, prediction: [list, predictions.push(prediction) - 1] } : entry);
  }

  flush(): void {
    this.lists.clear();
    if (!this.unwritten) return;
    const { key, predictions } = this.unwritten;
    this.unwritten = undefined;
    if (predictions.length) this.cache.put(key, predictions);
    this.cache.put(this.key, [...this.entries].slice(-MOST_ENTRIES));
  }
}

/** The cache gives views of a whole file, all of which would be kept alive, and copied to any thread that is sent one. */
export function detached({ values, probabilities, decision }: Prediction): Prediction {
  return { values: values.slice(), probabilities: probabilities?.slice(), decision: decision?.slice() };
}
