import { mean } from '../../foundation/numeric/summary';
import { confusionMatrix, scoresPerClass, type ClassScores, type Confusion } from './confusion';
import { type Prediction, classScores } from './prediction';
import { classRanker, type Ranker, type RankingScores } from './ranking';

/** What is being predicted. */
export interface TargetClasses {
  /** Empty for regression. */
  readonly classes: readonly string[];
  /** Indexes `classes`, when there are two. */
  readonly positive?: number;
}

/** One row's own error. Declare it once, at the top of a module: its values are kept under it. */
export type RowLoss = (rows: ScoredRows, row: number) => number;

/** What does not depend on the weights, so that a thousand resamples sort and take logarithms only once. */
interface Groundwork {
  rankers?: Ranker[];
  readonly losses: Map<RowLoss, Float64Array>;
  readonly others: Map<unknown, unknown>;
}

/** Truths and predictions as metrics see them. What several metrics share is computed once, when first asked for. */
export class ScoredRows {
  private matrix?: Confusion;
  private lines?: ClassScores[];
  private areas?: RankingScores[];

  constructor(
    readonly y: Float64Array,
    readonly prediction: Prediction,
    readonly target: TargetClasses,
    /** Absent when every row counts once. */
    readonly weights?: Float64Array,
    private readonly groundwork: Groundwork = { losses: new Map(), others: new Map() },
  ) {}

  reweighted(weights: Float64Array): ScoredRows {
    return new ScoredRows(this.y, this.prediction, this.target, weights, this.groundwork);
  }

  get confusion(): Confusion {
    return (this.matrix ??= confusionMatrix(this.y, this.prediction.values, this.target.classes.length, this.weights));
  }

  get perClass(): readonly ClassScores[] {
    return (this.lines ??= scoresPerClass(this.confusion));
  }

  /** Those that occur or were predicted. */
  get seenClasses(): readonly ClassScores[] {
    return this.perClass.filter(({ support, predicted }) => support + predicted > 0);
  }

  /** The positive class if there is one, and otherwise all that were seen. */
  get judgedClasses(): readonly ClassScores[] {
    const { positive } = this.target;
    return positive === undefined ? this.seenClasses : [this.perClass[positive]];
  }

  /** The positive class, or else each class that occurs, against the rest. */
  get rankings(): readonly RankingScores[] {
    const { classes, positive } = this.target;
    this.groundwork.rankers ??= (positive === undefined ? [...classes.keys()] : [positive]).flatMap((k) => {
      const scores = classScores(this.prediction, k);
      return scores ? classRanker(this.y, k, scores) : [];
    });
    return (this.areas ??= this.groundwork.rankers.flatMap((rank) => rank(this.weights) ?? []));
  }

  /** Work that does not depend on the weights. Like a loss, `prepare` is declared once. */
  once<Result>(prepare: (rows: ScoredRows) => Result): Result {
    const { others } = this.groundwork;
    if (!others.has(prepare)) others.set(prepare, prepare(this));
    return others.get(prepare) as Result;
  }

  meanOf(loss: RowLoss): number {
    let losses = this.groundwork.losses.get(loss);
    if (!losses) {
      this.groundwork.losses.set(loss, (losses = new Float64Array(this.y.length)));
      for (let row = 0; row < losses.length; row++) losses[row] = loss(this, row);
    }
    return mean(losses, this.weights);
  }
}
