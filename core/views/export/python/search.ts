import type { Params } from '../../../foundation/base/params';
import { compareByCodePoint } from '../../../foundation/base/text';
import type { MetricName } from '../../../learn/evaluation/metrics/registry';
import { searchables } from '../../../experiment/pipeline/candidates';
import type { ModelSpec, SearchSpec } from '../../../experiment/pipeline/pipeline';
import {
  countValues,
  formOf,
  gridCandidates,
  orderedKeys,
  type Space,
  type Values,
} from '../../../experiment/pipeline/search-space';
import { chooseModel } from '../../../experiment/record/choose-model';
import type { Run } from '../../../experiment/record/run';
import { NEAR_TIE_ERRORS } from '../../../experiment/training/ranking';
import { supplyPython } from './library';
import { scoringOf } from './scoring';
import { call, type Call, dict, type Expr, inline, isCall, list, literal, text } from './syntax';

/** A pipeline's parts: one for each step, then the model. */
export type Parts = readonly { readonly name: string; readonly value: Expr }[];

/** A path for `set_params`, with its value in each candidate. */
interface Variation {
  readonly path: string;
  readonly values: readonly Expr[];
}

/** A sequence longer than this is not spelt out to see what each value becomes. */
const MOST_LISTED = 2000;
const SETTINGS = { scoring: 'SCORING', cv: 'folds', refit: 'first_best', n_jobs: '-1' };

supplyPython({
  source: String.raw`def best_of_near_ties(results):
    """Among the candidates within half a standard error of the best, chooses by the second metric."""
    means, best = results["mean_test_score"], first_best(results)
    folds = sum(key.startswith("split") and key.endswith("_test_score") for key in results)
    reach = ${NEAR_TIE_ERRORS} * results["std_test_score"][best] / np.sqrt(folds) + 1e-12
    near = np.where(means >= means[best] - reach, results["mean_test_tie_break"], np.nan)
    return best if np.isnan(near).all() else first_best({"mean_test_score": near})


def last_halving_round(pipeline, finalists, **settings):
    """Searches the candidates that the cheap rounds of mlpipe's halving search kept, and so ends as it did."""
    return GridSearchCV(pipeline, finalists, **settings)`,
});

/**
 * The search over a model's candidates. Where each searched key is one scikit-learn parameter, it is written as it was
 * in the pipeline file; otherwise the candidates are listed, in mlpipe's order.
 */
export function searchOf(
  model: ModelSpec,
  search: SearchSpec,
  seed: number,
  partsFor: (candidates: readonly Params[]) => Parts[],
  pipelineOf: (parts: Parts) => Expr,
  run: Run,
): Call {
  const settings = search.tie_break ? tieBreaking(run, search.tie_break) : SETTINGS;
  if (search.halving) {
    const finalists = chooseModel(run.record, model.name).search.filter(
      ({ dropped_after }) => dropped_after === undefined,
    );
    return call('last_halving_round', listing(partsFor(finalists.map(({ params }) => params)), pipelineOf), settings);
  }
  if (search.grids) return call('GridSearchCV', listing(partsFor(search.candidates), pipelineOf), settings);

  const space = search.space as Space;
  const listed = new Map(Object.keys(space).map((key) => [key, listValues(key, space[key])]));
  // A random search may not have drawn every value.
  const undrawn = [...listed].flatMap(
    ([key, values]) => values?.map((value) => ({ ...search.candidates[0], [key]: value })) ?? [],
  );
  const tried = [...search.candidates, ...undrawn];
  const all = partsFor(tried);

  const wide = compareParts(all);
  const keys = orderedKeys(space).filter((key) => countValues(space[key]) !== 1);
  const targets = new Map(searchables(model).map((target) => [target.key, target]));
  const entries = keys.flatMap((key) => {
    const { step, param } = targets.get(key)!;
    const part = all[0].at(step ?? -1)!.name;
    const found = wide.variations.find(({ path }) => path.startsWith(`${part}__`) && path.endsWith(`__${param}`));
    const written = tried.map((candidate) => candidate[key]);
    const values = found && valuesOf(space[key], listed.get(key), written, found.values);
    return values ? [{ path: found.path, values }] : [];
  });
  // scikit-learn sorts the paths, which settles the order of the candidates and of the random draws.
  const isInOrder = entries.every(({ path }, i) => i === 0 || compareByCodePoint(entries[i - 1].path, path) < 0);
  if (entries.length === keys.length && wide.variations.length === keys.length && isInOrder) {
    const args = [pipelineOf(wide.shared), dict(entries.map(({ path, values }) => [text(path), values]))];
    if (search.kind === 'grid') return call('GridSearchCV', args, settings);
    return call('RandomizedSearchCV', args, {
      n_iter: String(search.candidates.length),
      random_state: String(seed),
      ...settings,
    });
  }

  return call('GridSearchCV', listing(all.slice(0, search.candidates.length), pipelineOf), settings);
}

/** A pipeline, and a grid of one for each candidate. */
function listing(candidates: readonly Parts[], pipelineOf: (parts: Parts) => Expr): Expr[] {
  const { shared, variations } = compareParts(candidates);
  const grids = candidates.map((_, i) => dict(variations.map(({ path, values }) => [text(path), list([values[i]])])));
  return [pipelineOf(shared), list(grids)];
}

function tieBreaking({ record }: Run, metric: MetricName): Record<string, Expr> {
  const scoring = dict([
    [text('score'), 'SCORING'],
    [text('tie_break'), scoringOf({ ...record, metrics: [metric] })],
  ]);
  return { ...SETTINGS, scoring, refit: 'best_of_near_ties' };
}

function listValues(key: string, values: Values): unknown[] | undefined {
  const count = countValues(values) ?? Infinity;
  return count > MOST_LISTED ? undefined : gridCandidates({ [key]: values }).map((candidate) => candidate[key]);
}

/** One entry of the space in Python, if what each `written` value `became` depends on nothing else. */
function valuesOf(
  values: Values,
  listed: unknown[] | undefined,
  written: unknown[],
  became: readonly Expr[],
): Expr | undefined {
  const form = formOf(values);
  if (form && written.every((value, i) => fingerprint(became[i]) === inline(literal(value)))) {
    const [kind, bounds] = form;
    const args = bounds.map(String);
    if (kind === 'uniform') return `stats.uniform(loc=${bounds[0]}, scale=${bounds[1] - bounds[0]})`;
    if (kind === 'randint' || kind === 'loguniform') return call(`stats.${kind}`, args);
    if (kind === 'range') return call(bounds.every(Number.isInteger) ? 'range' : 'np.arange', args);
    // NumPy would make floats of whole numbers, which a parameter that counts refuses.
    if (!written.every(Number.isInteger)) return call(`np.${kind}`, args);
  }
  const becomes = new Map(written.map((value, i) => [JSON.stringify(value), became[i]]));
  const of = (value: unknown) => becomes.get(JSON.stringify(value))!;
  const isConsistent = written.every((value, i) => fingerprint(of(value)) === fingerprint(became[i]));
  return listed && isConsistent ? list(listed.map(of)) : undefined;
}

function fingerprint(expr: Expr): string {
  return typeof expr === 'string' ? expr : JSON.stringify(expr);
}

function compareParts(candidates: readonly Parts[]): { shared: Parts; variations: Variation[] } {
  const variations: Variation[] = [];
  const shared = candidates[0].map(({ name, value }, position) => {
    const versions = candidates.map((parts) => parts[position].value);
    return { name, value: separate(name, versions, variations) ?? value };
  });
  return { shared, variations };
}

/** Adds what differs among the versions of one expression to `variations`, and returns the rest, if any is left. */
function separate(path: string, versions: readonly Expr[], variations: Variation[]): Expr | undefined {
  const [first] = versions;
  const differ = (exprs: readonly Expr[]) => new Set(exprs.map(fingerprint)).size > 1;
  if (!differ(versions)) return first;
  const outline = (expr: Expr) =>
    isCall(expr)
      ? `${expr.callee}(${expr.args.map(({ keyword, route, value }) => keyword ?? route ?? fingerprint(value))})`
      : fingerprint(expr);
  if (!isCall(first) || differ(versions.map(outline))) {
    variations.push({ path, values: versions });
    return undefined;
  }
  const args = first.args.map((arg, position) => {
    const values = versions.map((version) => (version as Call).args[position].value);
    const value = separate(`${path}__${arg.keyword ?? arg.route}`, values, variations);
    return value === undefined
      ? { ...arg, omitted: arg.keyword !== undefined && arg.route === undefined }
      : { ...arg, value };
  });
  return { ...first, args };
}
