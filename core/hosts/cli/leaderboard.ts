import { trainingScoreShown } from '../../learn/evaluation/metrics/rounding';
import { inlineJson } from '../../foundation/base/json-text';
import { formatMetric, METRICS } from '../../learn/evaluation/metrics/registry';
import { countOf, joinWords, quote, quoteList } from '../../foundation/base/text';
import {
  allModels,
  baselineOf,
  baselinePhrase,
  cvOf,
  rankedModels,
  winnerOf,
  type Finding,
  type ModelResult,
  type RunRecord,
  failedRivals,
  describeFolds,
  hasTestRows,
  heldOutScores,
  describeLeftOutRows,
} from '../../experiment/record/record';
import { blendGain } from '../../experiment/record/blend-gain';
import { describeVerdict, doubtOf, shownAdvice, tieOf } from '../../experiment/record/verdict';
import { percent } from '../../experiment/advice/check';
import { memberNames } from '../../experiment/pipeline/members';
import type { ModelSpec } from '../../experiment/pipeline/pipeline';
import type { PlainSummary } from '../../views/explain/summary';
import { formatTable, wrap } from './output';

const TIE_MARKS = { tied: '≈', erratic: '~' };

export interface RunTextOptions {
  /** They name the members of the run's blends. */
  readonly specs?: readonly ModelSpec[];
  /** The winner in plain words. */
  readonly summary?: PlainSummary;
  /** Adds what reads much the same on every run: the verdict's arithmetic, the blend and what was handled. */
  readonly details?: boolean;
}

/** A run as the terminal shows it. */
export function formatRun(record: RunRecord, { specs = [], summary, details = false }: RunTextOptions = {}): string[] {
  const warnings = record.data.notes.filter(({ level }) => level === 'warning');
  const advice = shownAdvice(record);
  const folded = details ? [] : advice.filter(({ handled }) => handled);
  const sections = [
    [...describeSetup(record), ...warnings.flatMap(({ message }) => wrap(`Warning: ${message}`))],
    describeWinner(record, summary, details),
    formatLeaderboard(record),
    details ? describeBlends(record, specs) : [],
    allModels(record).flatMap(describeTroubles),
    advice.filter((finding) => !folded.includes(finding)).flatMap(formatFinding),
    folded.length ? wrap(`Handled: ${folded.map(({ title }) => title).join('; ')}. (--details says more.)`) : [],
  ];
  return sections.filter((lines) => lines.length).flatMap((lines, index) => (index ? ['', ...lines] : lines));
}

function describeSetup({ data, task, positive, rows, validation, target_transform }: RunRecord): string[] {
  const leftOut = describeLeftOutRows(data, (count) => countOf(count, 'row'));
  if (data.left_out_columns.length)
    leftOut.push(
      quoteList(
        data.left_out_columns.map(({ column }) => column),
        8,
      ),
    );
  return [
    `Predicting ${quote(data.target)} in ${data.path} (${task}${positive === undefined ? '' : `, positive class ${quote(positive)}`})`,
    `${countOf(rows.train, 'training row')}, ${rows.test ? countOf(rows.test, 'test row') : 'no test rows'}, ${describeFolds(validation)}`,
    ...(leftOut.length ? wrap(`Left out: ${leftOut.join('; ')}`) : []),
    ...(data.weight === undefined ? [] : [`Fits and scores are weighted by ${quote(data.weight)}`]),
    ...(target_transform ? [`Scores are on the ${target_transform} scale of the target`] : []),
  ];
}

/** Without cross-validation the file's order stands, because the test rows choose nothing. */
function formatLeaderboard(record: RunRecord): string[] {
  const [leading] = record.metrics;
  const shown = record.metrics.slice(0, 3);
  const { label } = METRICS[leading];
  const heldOut = hasTestRows(record) ? 'Test' : 'Out-of-fold';
  const table = formatTable([
    [
      'Model',
      `CV ${label}`,
      `Train ${label}`,
      ...shown.map((metric) => `${heldOut} ${METRICS[metric].label}`),
      'Chosen',
    ],
    ...rankedModels(record).map((model) => {
      const [cv, tie] = [cvOf(model)[leading], tieOf(record, model.name)];
      return [
        tie ? `${model.name} ${TIE_MARKS[tie]}` : model.name,
        cv ? `${formatMetric(leading, cv.mean)} ± ${formatMetric(leading, cv.std, cv.mean)}` : '',
        formatMetric(leading, trainingScoreShown(model.train[leading], heldOutScores(model)[leading])),
        ...shown.map((metric) => formatMetric(metric, heldOutScores(model)[metric])),
        model.status === 'ok' ? describeChoices(model) : `(${model.status})`,
      ];
    }),
  ]);
  const ties = record.models.map(({ name }) => tieOf(record, name));
  return [
    ...table,
    ...(record.baseline?.repeats
      ? wrap(`${record.baseline.name} is the baseline. ${record.baseline.repeats.description}`)
      : []),
    ...(ties.includes('tied') ? [`${TIE_MARKS.tied} within noise of ${record.verdict!.model}`] : []),
    ...(ties.includes('erratic') ? [`${TIE_MARKS.erratic} behind, but too erratic between folds to rule out`] : []),
  ];
}

function describeChoices({ best_params, threshold }: ModelResult): string {
  const choices = Object.entries({ ...best_params, ...(threshold !== undefined && { threshold }) });
  return choices
    .filter(([key, value]) => !isMemberWeights(key, value))
    .map(([key, value]) => `${key}=${typeof value === 'number' ? Number(value.toPrecision(4)) : inlineJson(value)}`)
    .join(' ');
}

/** They are listed under the table, beside the members' names. */
const isMemberWeights = (key: string, value: unknown): value is number[] => key === 'weights' && Array.isArray(value);

function describeBlends(record: RunRecord, specs: readonly ModelSpec[]): string[] {
  const mixes = record.models.flatMap(({ name, best_params: { weights } }) => {
    const spec = specs.find((model) => model.name === name);
    if (!spec || !isMemberWeights('weights', weights)) return [];
    const parts = memberNames(spec).flatMap((member, at) => (weights[at] ? `${percent(weights[at])} ${member}` : []));
    return `${name} is ${joinWords(parts)}.`;
  });
  return [...mixes, blendGain(record)?.sentence].flatMap((sentence) => (sentence ? wrap(sentence) : []));
}

function describeWinner(record: RunRecord, summary: PlainSummary | undefined, details: boolean): string[] {
  const [leading] = record.metrics;
  const [winner, baseline] = [winnerOf(record), baselineOf(record)];
  if (!winner) return [];
  const scoreOf = (model: ModelResult): string =>
    formatMetric(leading, hasTestRows(record) ? model.test[leading] : cvOf(model)[leading]?.mean);
  const against =
    baseline?.status === 'ok' && baseline !== winner
      ? `, against ${scoreOf(baseline)} for ${baselinePhrase(record)}`
      : '';
  const score = `${hasTestRows(record) ? 'Test' : 'Cross-validated'} ${METRICS[leading].label}: ${scoreOf(winner)}${against}.`;
  const failed = failedRivals(record);
  const best = failed.length
    ? `The comparison is incomplete: ${quoteList(failed, 4)} failed. Best of the rest: ${winner.name}.`
    : `Best: ${winner.name}.`;
  const verdict = winner.baseline ? undefined : describeVerdict(record);
  const judged = doubtOf(record) ?? verdict;
  return [
    judged ? `${best} ${judged.claim} ${judged.reason}` : best,
    summary?.headline,
    score,
    details && verdict?.arithmetic,
  ].flatMap((text) => (text ? wrap(text) : []));
}

function describeTroubles({ name, status, error, warnings }: ModelResult): string[] {
  return [
    ...(status === 'failed' ? [`${name} failed: ${error}`] : []),
    ...warnings.flatMap((warning) => wrap(`${name}: ${warning}`)),
  ];
}

function formatFinding({ code, title, message, explanation, handled, fixes }: Finding): string[] {
  const body = handled
    ? [message, ...fixes.map(({ title }) => `If that is wrong: ${title}.`)]
    : [`${message} ${explanation}`, ...fixes.map((fix, index) => `${index ? 'Or' : 'Fix'}: ${fix.title}.`)];
  return [`${handled ? 'Handled' : 'Advice'} [${code}]: ${title}`, ...body.flatMap((text) => wrap(text, '  '))];
}
