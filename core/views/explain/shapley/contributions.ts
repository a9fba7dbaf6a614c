import type { TrainedModel } from '../../../experiment/record/run';
import { TRANSFORMS } from '../../../foundation/base/target-transforms';
import { mean, sum } from '../../../foundation/numeric/summary';
import { addScaled } from '../../../foundation/numeric/vectors';
import type { Threads } from '../../../foundation/threads/job';
import type { Table } from '../../../table/table';
import { modelledOutput, predictWith, scaleOf, type Scale, type Subject } from '../subject';
import { voteAmong, votingOf } from '../votes';
import { agree, type Attribution, type Method, type OpenRows } from './attribution';
import { closedForm, type ClosedForm } from './closed-form';
import { secant } from './links';
import { sampled } from './sampling';

export interface ContributionsAsked {
  /** The class whose output is explained. Any number will do for a regression. */
  readonly k: number;
  /** The model's own score, beneath its link and the target's transform. */
  readonly raw?: boolean;
}

export interface Contributions {
  readonly scale: Scale;
  readonly method: Method;
  /** Whether asking for `raw` makes a difference. */
  readonly hasRawScale: boolean;
  /** The mean over the background rows. */
  readonly base: number;
  /** Each row's prediction on `scale`, and what each of the sample's columns adds to `base` to reach it. */
  readonly rows: readonly { readonly value: number; readonly contributions: readonly number[] }[];
}

type Plan = Pick<Contributions, 'scale' | 'hasRawScale'> & { readonly attribution: Attribution };

const plans = new WeakMap<Subject, Map<string, Plan>>();

/** `rows` has the columns of the subject's sample. */
export async function contributionsOf(
  subject: Subject,
  rows: Table,
  { k, raw = false }: ContributionsAsked,
  threads: Threads,
): Promise<Contributions> {
  const known = plans.get(subject) ?? new Map<string, Plan>();
  const key = `${k} ${raw}`;
  plans.set(subject, known.set(key, known.get(key) ?? (await planFor(subject, k, raw, threads))));
  const { attribution, ...about } = known.get(key)!;
  const { background } = attribution;
  const open = await attribution.open(rows, threads);
  const method = open.isRaised && attribution.method === 'exact' ? 'rescaled' : attribution.method;
  const evenly = background.map(() => 1 / background.length);
  const explained = [];
  for (let row = 0; row < rows.rows; row++) {
    const into = new Float64Array(rows.columns.length);
    await open.add(row, evenly, into);
    explained.push({ value: open.values[row], contributions: Array.from(into) });
  }
  return { ...about, method, base: mean(background), rows: explained };
}

async function planFor(subject: Subject, k: number, raw: boolean, threads: Threads): Promise<Plan> {
  const { trained, transform, sample } = subject;
  const prediction = await predictWith(subject, sample.background, threads);
  const attribution = await attributionOf(subject, trained, k, threads, modelledOutput(subject, prediction, k));
  const scale = scaleOf(subject, prediction);
  const hasRawScale = Boolean(attribution.raw ?? transform);
  if (raw && attribution.raw) return { ...attribution.raw, ...(transform && { scale: 'score' }), hasRawScale };
  if (raw || !transform) return { attribution, scale: transform ?? scale, hasRawScale };
  const { inverse } = TRANSFORMS[transform];
  const restore = async (_: Table, inner: Float64Array) => inner.map((value) => inverse(value));
  const slope = (from: number, to: number): number => secant(inverse, from, to);
  return {
    attribution: rescaled(attribution, await restore(sample.background, attribution.background), restore, slope),
    scale,
    hasRawScale,
  };
}

/** `own` is what the model gives for the background. */
async function attributionOf(
  subject: Subject,
  trained: TrainedModel,
  k: number,
  threads: Threads,
  own: Float64Array,
): Promise<ClosedForm> {
  const outputOf = async (model: TrainedModel, rows: Table, crew: Threads): Promise<Float64Array> =>
    modelledOutput(subject, await predictWith(subject, rows, crew, model), k);
  const partOf = async (member: TrainedModel): Promise<ClosedForm> =>
    attributionOf(subject, member, k, threads, await outputOf(member, subject.sample.background, threads));

  if (trained.floor !== undefined) {
    const inner = await partOf({ ...trained, floor: undefined });
    return inner.method === 'sampled' ? sampled(subject, trained, k, own) : floored(inner, trained.floor);
  }
  if (!trained.members)
    return (await closedForm(subject, trained, k, own, threads)) ?? sampled(subject, trained, k, own);

  const voting = votingOf(trained);
  if (voting?.isAverage) {
    const shares = voting.weights.map((weight) => weight / sum(voting.weights));
    const all: Portion[] = [];
    for (const [at, member] of trained.members.entries())
      all.push({ share: shares[at], attribution: await partOf(member.trained) });
    const parts = all.filter(({ attribution }) => attribution.method !== 'sampled');
    // The others are sampled as one model, so that the steps which they share are applied once.
    const others = [...all.keys()].filter((at) => !parts.includes(all[at]));
    if (others.length > 0) {
      const together = voteAmong(trained, others);
      const attribution = sampled(subject, together, k, await outputOf(together, subject.sample.background, threads));
      parts.push({ share: sum(others.map((at) => shares[at])), attribution });
    }
    const average = averaged(parts);
    if (agree(average.background, own)) return average;
  }
  // With one member and one output, such as a calibration, the combiner is a curve.
  if (trained.members.length === 1 && subject.classes <= 2)
    return rescaled(await partOf(trained.members[0].trained), own, (rows, _, crew) => outputOf(trained, rows, crew));
  return sampled(subject, trained, k, own);
}

interface Portion {
  readonly share: number;
  readonly attribution: Attribution;
}

/** Shapley values are linear, so those of an average are the average of its members'. */
function averaged(parts: readonly Portion[]): Attribution {
  const mix = (arrays: readonly Float64Array[]): Float64Array =>
    arrays.reduce((total, array, at) => addScaled(total, parts[at].share, array), new Float64Array(arrays[0].length));
  const methods = parts.map(({ attribution }) => attribution.method);
  return {
    method: (['sampled', 'rescaled'] as const).find((method) => methods.includes(method)) ?? 'exact',
    background: mix(parts.map(({ attribution }) => attribution.background)),
    async open(rows, threads) {
      const opened: OpenRows[] = [];
      for (const { attribution } of parts) opened.push(await attribution.open(rows, threads));
      return {
        values: mix(opened.map(({ values }) => values)),
        isRaised: opened.some(({ isRaised }) => isRaised),
        async add(row, weights, into) {
          for (const [at, part] of opened.entries()) {
            const scaled = weights.map((weight) => weight * parts[at].share);
            await part.add(row, scaled, into);
          }
        },
      };
    },
  };
}

/** Between two rows, each contribution shrinks by the share of their difference that lies below the floor. */
function floored(inner: ClosedForm, floor: number): ClosedForm {
  const raise = (value: number): number => Math.max(floor, value);
  const slope = (from: number, to: number): number =>
    from === to ? Number(to >= floor) : (raise(to) - raise(from)) / (to - from);
  const background = inner.background.map(raise);
  const outer = rescaled(inner, background, async (_, values) => values.map(raise), slope);
  return {
    ...inner,
    background,
    async open(rows, threads) {
      const open = await outer.open(rows, threads);
      return { ...open, isRaised: open.isRaised || background.includes(floor) || open.values.includes(floor) };
    },
  };
}

/** Carries `inner` through a curve. Without `slope`, two rows with the same inner number differ in nothing. */
function rescaled(
  inner: Attribution,
  background: Float64Array,
  curve: (rows: Table, inner: Float64Array, threads: Threads) => Promise<Float64Array>,
  slope?: (from: number, to: number) => number,
): Attribution {
  return {
    method: inner.method === 'sampled' ? 'sampled' : 'rescaled',
    background,
    async open(rows, threads) {
      const open = await inner.open(rows, threads);
      const values = await curve(rows, open.values, threads);
      const slopeTo = (row: number, other: number): number => {
        const [from, to] = [inner.background[other], open.values[row]];
        if (slope) return slope(from, to);
        return Math.abs(to - from) < 1e-13 ? 0 : (values[row] - background[other]) / (to - from);
      };
      const sloped = (row: number, weights: Float64Array) => weights.map((weight, at) => weight * slopeTo(row, at));
      return {
        values,
        isRaised: open.isRaised,
        add: (row, weights, into) => open.add(row, sloped(row, weights), into),
      };
    },
  };
}
