import {
  formatDifference,
  formatInterval,
  runLetter,
  VERDICT_WORDS,
} from '../../../learn/evaluation/metrics/differences';
import { formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { countOf } from '../../../foundation/base/text';
import { compareRuns, type Comparison, type RunToCompare } from '../../../views/report/compare';
import { LESS_LUCK, LUCK_EXPLANATION, plainDifferenceOf, SPENDS_TEST_ROWS } from '../../../views/report/compare-lead';
import { heldOutName, heldOutRows } from '../../../experiment/record/record';
import { findRun } from '../../../experiment/store/find';
import { openRun } from '../../../experiment/store/open';
import type { Command } from '../command';
import { formatTable, print, printJson, wrap } from '../output';

/** A larger matrix would not fit a terminal; `--json` has it. */
const MOST_PRINTED_CLASSES = 12;

export const compareCommand: Command = {
  name: 'compare',
  operands: 'RUN RUN…',
  summary: 'Compare the winners of saved runs, each against the first',
  flags: ['model'],
  async run(operands, flags, signal) {
    const contenders: RunToCompare[] = [];
    for (const id of operands) contenders.push({ run: await openRun(await findRun(id, flags)), model: flags.model });
    const comparison = await compareRuns(contenders, signal);
    if (flags.json) printJson(comparison);
    else print(comparisonText(comparison));
  },
};

export function comparisonText(comparison: Comparison): string {
  const { runs, metrics } = comparison;
  const isCorrected = metrics[0].scores.some((score) => plainDifferenceOf(score) !== undefined);
  const blocks = [
    formatTable([
      ['', 'Run', 'Pipeline', 'Model', 'Scored on'],
      ...runs.map(({ id, pipeline, model, target_transform: scale }, index) => [
        runLetter(index),
        id,
        pipeline,
        model,
        scale ? `the ${scale} scale` : '',
      ]),
    ]),
    ...runs.slice(1).map((_, index) => foldLines(comparison, index + 1)),
    runs.every(({ same_folds }) => same_folds) ? [] : validationLines(comparison),
    runs.slice(1).some(({ same_folds }) => same_folds)
      ? wrap(isCorrected ? `${LUCK_EXPLANATION} ${SPENDS_TEST_ROWS}` : SPENDS_TEST_ROWS)
      : [],
    ...runs.slice(1).map((_, index) => differenceLines(comparison, index + 1)),
    settingLines(comparison),
    ...runs.map((_, index) => matrixLines(comparison, index)),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function foldLines({ runs, metrics }: Comparison, index: number): string[] {
  const letter = runLetter(index);
  const table = metrics.flatMap(({ metric, scores }) => {
    const { cv, cv_difference: paired } = scores[index];
    if (!cv || !paired) return [];
    const { difference, interval, verdict } = paired;
    const means = [scores[0].cv!.mean, cv.mean].map((mean) => formatScore(mean));
    const judged = [formatDifference(difference, cv.mean), formatInterval(interval, cv.mean), VERDICT_WORDS[verdict]];
    const plain = plainDifferenceOf(scores[index]);
    if (plain === undefined) return [[METRICS[metric].label, ...means, ...judged]];
    return [
      [METRICS[metric].label, ...means, formatDifference(plain, cv.mean), '', ''],
      [`  ${LESS_LUCK}`, '', '', ...judged],
    ];
  });
  if (!runs[index].same_folds || table.length === 0) return [];
  return [
    `${letter} against A, on the same folds`,
    ...formatTable([['Cross-validation', 'A', letter, 'Difference', 'Paired 95% interval', `${letter} is`], ...table]),
  ];
}

function differenceLines({ runs, metrics, resampling }: Comparison, index: number): string[] {
  const { same_test_rows, rows, caveat } = runs[index];
  const letter = runLetter(index);
  const table = metrics.map(({ metric, scores }) => {
    const { test, difference, interval, verdict } = scores[index];
    return [
      METRICS[metric].label,
      formatScore(scores[0].test),
      formatScore(test),
      difference === undefined ? '' : formatDifference(difference, test),
      interval ? formatInterval(interval, test) : '',
      verdict ? VERDICT_WORDS[verdict] : '',
    ];
  });
  return [
    `${letter} against A${same_test_rows ? `, on the same ${countOf(heldOutRows({ rows }), `${heldOutName({ rows })} row`)}` : ''}`,
    ...(caveat ? wrap(caveat) : []),
    ...formatTable([
      [rows.test ? 'Test score' : 'Out of fold', 'A', letter, 'Difference', 'Paired 95% interval', `${letter} is`],
      ...table,
    ]),
    ...(resampling && same_test_rows ? wrap(resampling) : []),
  ];
}

function validationLines({ runs, metrics }: Comparison): string[] {
  const rows = metrics
    .filter(({ scores }) => scores.some(({ cv }) => cv))
    .map(({ metric, scores }) => [
      METRICS[metric].label,
      ...scores.map(({ cv }) => (cv ? `${formatScore(cv.mean)} ± ${formatScore(cv.std, cv.mean)}` : '–')),
    ]);
  return rows.length ? formatTable([['Cross-validation', ...runs.map((_, index) => runLetter(index))], ...rows]) : [];
}

function settingLines({ runs, settings, parameters }: Comparison): string[] {
  const table = (title: string, rows: Comparison['settings']): string[] =>
    formatTable(
      [
        [title, ...runs.map((_, index) => runLetter(index))],
        ...rows.map(({ setting, values }) => [setting, ...values.map((value) => value ?? '–')]),
      ],
      200,
    );
  return [
    ...(settings.length ? table('Settings that differ', settings) : ['The settings and the data are the same.']),
    ...(parameters.length ? ['', ...table('Chosen parameters', parameters)] : []),
  ];
}

function matrixLines({ runs }: Comparison, index: number): string[] {
  const { classes, confusion } = runs[index];
  if (!confusion || classes.length > MOST_PRINTED_CLASSES) return [];
  const heading = `${runLetter(index)}: true \\ predicted`;
  return formatTable([[heading, ...classes], ...confusion.map((row, k) => [classes[k], ...row.map(String)])], 24);
}
