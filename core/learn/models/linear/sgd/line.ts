import type { ListedRows } from './rows';

/** Below this the factor is multiplied in, as in scikit-learn, before `raw` can overflow. */
const LEAST_FACTOR = 1e-9;

/** The line being learned. Its weights are `factor` × `raw`, so that shrinking them all takes one product (Bottou, 2012). */
export class Line {
  intercept = 0;
  /** Σw², and Σ|w| where there is an l1 penalty, as the last step left them before that penalty. */
  squares = 0;
  magnitudes = 0;
  private factor = 1;
  private readonly raw: Float64Array;
  /** The l1 penalty that each weight has had, with its sign, and that any weight could have had. */
  private readonly paid: Float64Array;
  private due = 0;

  constructor(
    private readonly rows: ListedRows,
    private readonly hasL1: boolean,
  ) {
    this.raw = new Float64Array(rows.width);
    this.paid = new Float64Array(hasL1 ? rows.width : 0);
  }

  weights(): Float64Array {
    return this.raw.map((weight) => weight * this.factor);
  }

  score(row: number): number {
    const { raw } = this;
    const { starts, columns, values } = this.rows;
    let total = 0;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) total += raw[columns[at]] * values[at];
    return total * this.factor + this.intercept;
  }

  shrink(share: number): void {
    this.squares *= share * share;
    this.magnitudes *= share;
    if ((this.factor *= share) >= LEAST_FACTOR) return;
    this.raw.set(this.weights());
    this.factor = 1;
  }

  addRow(row: number, amount: number): void {
    const { raw, factor } = this;
    const { starts, columns, values } = this.rows;
    const step = amount / factor;
    let growth = 0;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++) {
      const change = values[at] * step;
      growth += change * (2 * raw[columns[at]] + change);
      raw[columns[at]] += change;
    }
    this.squares += growth * factor * factor;
    if (!this.hasL1) return;
    this.squares = this.magnitudes = 0;
    for (let j = 0; j < raw.length; j++) {
      this.squares += (raw[j] * factor) ** 2;
      this.magnitudes += Math.abs(raw[j] * factor);
    }
  }

  /** The cumulative penalty of Tsuruoka, Tsujii and Ananiadou (2009): each weight pays what it owes, but stops at zero. */
  pullToZero(amount: number): void {
    const { raw, paid, factor } = this;
    const due = (this.due += amount);
    for (let j = 0; j < raw.length; j++) {
      const sign = Math.sign(raw[j]);
      const next = sign * Math.max(0, Math.abs(raw[j]) - (due + sign * paid[j]) / factor);
      paid[j] += factor * (next - raw[j]);
      raw[j] = next;
    }
  }

  /** Moves a running mean of the weights, followed by the intercept, this share of the way to the present ones. */
  blendInto(means: Float64Array, share: number): void {
    const { raw, factor } = this;
    for (let j = 0; j < raw.length; j++) means[j] += share * (raw[j] * factor - means[j]);
    means[raw.length] += share * (this.intercept - means[raw.length]);
  }
}
