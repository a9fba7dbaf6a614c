import { sum } from '../../foundation/numeric/summary';
import { combinerOfType, estimatorOfType } from '../../learn/models/registry';
import type { ModelSpec } from '../pipeline/pipeline';
import { effortOf, type ValidationSize } from '../pipeline/rounds';
import type { RunRecord } from '../record/record';
import type { Fits } from './fitter';

interface Account {
  readonly type: string;
  readonly fits: number;
  /** What its fits are worth in full fits, since an early round of halving costs less. */
  readonly work: number;
  /** A guess at what one full fit costs, relative to other models. */
  readonly unitCost: number;
  fitsDone: number;
  workDone: number;
  reused: number;
  /** The work that was not reused, and the seconds that it took. */
  workTimed: number;
  seconds: number;
}

/** An estimate from less of the run than this would only mislead. */
const LEAST_SECONDS = 2;

/** Counts a run's fits, and estimates the time left. The clock is only shown, and decides nothing. */
export class Progress {
  readonly total: number;
  done = 0;
  private readonly accounts = new Map<string, Account>();
  private lastEnd: number;

  constructor(
    models: readonly ModelSpec[],
    extent: ValidationSize,
    private readonly now = () => performance.now() / 1000,
  ) {
    const nothing = { fitsDone: 0, workDone: 0, reused: 0, workTimed: 0, seconds: 0 };
    for (const model of models)
      this.accounts.set(model.name, {
        type: model.type,
        ...effortOf(model, extent),
        unitCost: unitCostOf(model),
        ...nothing,
      });
    this.total = sum([...this.accounts.values()].map(({ fits }) => fits));
    this.lastEnd = now();
  }

  /** Tasks are queued model by model, so the time since one last ended goes to the model that ends one now. */
  count(model: string, { count, share, reused }: Fits): void {
    const account = this.accounts.get(model)!;
    const counted = Math.min(count, account.fits - account.fitsDone);
    this.done += counted;
    account.fitsDone += counted;
    account.workDone += counted * share;
    account.reused += reused;
    if (reused === count) return;
    const now = this.now();
    account.workTimed += (count - reused) * share;
    account.seconds += now - this.lastEnd;
    this.lastEnd = now;
  }

  /** A model that failed has no more to do. */
  end(model: string): void {
    const account = this.accounts.get(model)!;
    account.workDone = account.work;
  }

  /** A model goes at its own pace so far; before it has one, at that of its type, or else of all. */
  secondsLeft(): number | undefined {
    const all = [...this.accounts.values()].filter(({ unitCost }) => unitCost > 0);
    const timed = (among: readonly Account[]): number => sum(among.map((one) => one.workTimed * one.unitCost));
    const spent = (among: readonly Account[]): number => sum(among.map(({ seconds }) => seconds));
    const left = ({ work, workDone, unitCost }: Account): number => Math.max(0, work - workDone) * unitCost;
    if (spent(all) < LEAST_SECONDS) return undefined;
    return sum(
      all.map((account) => {
        const alike = [[account], all.filter(({ type }) => type === account.type)];
        // A pace is believed once it rests on a tenth of this model's work, or on a few seconds.
        const hasPace = (among: readonly Account[]): boolean =>
          timed(among) > (account.work * account.unitCost) / 10 || spent(among) > LEAST_SECONDS;
        const known = alike.find(hasPace) ?? all;
        return (left(account) * spent(known)) / timed(known);
      }),
    );
  }

  get reused(): RunRecord['reused'] {
    const models = [...this.accounts].flatMap(([name, { reused, fits }]) =>
      reused ? [{ name, fits: reused, of: fits }] : [],
    );
    return models.length ? { fits: sum(models.map(({ fits }) => fits)), of: this.total, models } : undefined;
  }
}

/** A first guess, beside a linear model's 1, until a model's own pace is known. */
const DEARNESS = { modest: 2, pairwise: 3, heavy: 4 };

/** Candidates that share their work cost less than their number. */
function unitCostOf({ type, search }: ModelSpec): number {
  if (combinerOfType(type)) return 0;
  const { traits, sharedWork } = estimatorOfType(type);
  const sharing = sharedWork && search?.kind === 'grid' ? Math.sqrt(search.candidates.length) : 1;
  return traits.baseline ? 0 : (traits.cost ? DEARNESS[traits.cost] : 1) / sharing;
}
