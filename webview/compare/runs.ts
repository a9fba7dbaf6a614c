import {
  formatDifference,
  formatInterval,
  runLetter,
  VERDICT_WORDS,
} from '../../core/learn/evaluation/metrics/differences';
import { formatScore, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { countOf, joinWords } from '../../core/foundation/base/text';
import { formatRunTime } from '../../core/foundation/base/times';
import { heldOutName, heldOutRows } from '../../core/experiment/record/record';
import {
  FOLD_INTERVAL_EXPLANATION,
  leadOf,
  LESS_LUCK,
  LUCK_EXPLANATION,
  SPENDS_TEST_ROWS,
} from '../../core/views/report/compare-lead';
import { boundsOf } from '../figures/plot';
import {
  CV_EXPLANATION,
  INTERVAL_EXPLANATION,
  intervalBar,
  meanAndSpread,
  metricInSentence,
  verdictIcon,
} from '../figures/scores';
import { badge, dropdown, link, notice, term } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { seriesVariable } from '../shared/theme';
import { mutedLine } from '../shared/layout';
import type { ComparePage, FromCompare } from './messages';

export const letterOf = ({ runs }: ComparePage, index: number): string => runLetter(runs[index].position);

export const titleOf = (page: ComparePage, index: number): string =>
  `${letterOf(page, index)}: ${page.comparison.runs[index].model}`;

/** For two runs, which is better; and for any number, why some cannot be compared. */
export function headline(page: ComparePage): Child {
  const { runs, metrics } = page.comparison;
  const [{ metric }] = metrics;
  const { verdict, basis } = leadOf(page.comparison, 1);
  const conclusions = {
    better: 'B is clearly better than A',
    worse: 'B is clearly worse than A',
    unclear: 'B is within noise of A',
    same: 'B scores the same as A',
  };
  const title =
    page.paging.total === 1 && verdict
      ? `${conclusions[verdict]} on ${basis === 'cv' ? 'cross-validated ' : ''}${metricInSentence(metric)}`
      : `Comparing ${page.paging.total + 1} runs`;

  const caveats = new Map<string, string[]>();
  runs.forEach(
    ({ caveat }, index) => caveat && caveats.set(caveat, [...(caveats.get(caveat) ?? []), letterOf(page, index)]),
  );
  const paired = [...runs.keys()]
    .filter((index) => runs[index][basis === 'cv' ? 'same_folds' : 'same_test_rows'])
    .map((index) => letterOf(page, index));
  return [
    h('h1', {}, title),
    paired.length > 1 &&
      mutedLine(
        basis === 'cv'
          ? `${joinWords(paired)} were scored on the same folds, so they are compared fold by fold.`
          : `${joinWords(paired)} were judged on the same ${countOf(heldOutRows(runs[0]), `${heldOutName(runs[0])} row`)}, so they are compared row by row.`,
      ),
    [...caveats].map(([caveat, letters]) =>
      notice('warning', h('strong', {}, `${letters.join(', ')} against A. `), caveat),
    ),
  ];
}

export function runCard(page: ComparePage, index: number, send: (message: FromCompare) => void): HTMLElement {
  const { position: run, name } = page.runs[index];
  const { pipeline, created, model, models, best, target_transform, rows } = page.comparison.runs[index];
  const { basis, score, difference, plainDifference } = leadOf(page.comparison, index);
  const [{ metric, scores }] = page.comparison.metrics;
  const letter = letterOf(page, index);
  const choices = models.map((value) => ({ value, label: value === best ? `${value} (best)` : value }));
  const action = (text: string, kind: 'openReport' | 'diff' | 'makeReference'): HTMLElement =>
    link(text, () => send({ kind, run }));
  const chooser = dropdown(`Model of ${letter}`, choices, model, (next) =>
    send({ kind: 'chooseModel', run, model: next }),
  );
  return h(
    'article',
    { class: 'card run', style: { '--colour': seriesVariable(index) }, attributes: { 'aria-label': `Run ${letter}` } },
    h('h2', { class: 'named' }, h('span', { class: 'letter' }, letter), h('span', {}, name ?? pipeline)),
    h(
      'p',
      { class: 'subtitle' },
      name === undefined ? undefined : `${pipeline} · `,
      formatRunTime(created),
      index === 0 && [' ', badge('reference')],
    ),
    chooser,
    h(
      'div',
      {},
      h(
        'div',
        { class: 'muted' },
        term(
          `${basis === 'cv' ? 'Cross-validated' : 'Test'} ${metricInSentence(metric, target_transform)}`,
          METRICS[metric].summary,
        ),
      ),
      h(
        'div',
        { class: 'value' },
        formatScore(score),
        difference !== undefined &&
          h('span', { class: 'change' }, formatDifference(plainDifference ?? difference, score)),
      ),
      sureness(page, index),
      basis === 'cv'
        ? rows.test > 0 &&
            h('p', { class: 'muted other' }, term('Test score', SPENDS_TEST_ROWS), ' ', formatScore(scores[index].test))
        : scores[index].cv &&
            h(
              'p',
              { class: 'muted other' },
              term('Cross-validation', CV_EXPLANATION),
              ' ',
              meanAndSpread(scores[index].cv),
            ),
    ),
    h(
      'div',
      { class: 'toolbar actions' },
      action('Open report', 'openReport'),
      index > 0 && [action('Diff pipeline with A', 'diff'), action('Make reference', 'makeReference')],
    ),
  );
}

function sureness({ comparison }: ComparePage, index: number): Child {
  const { basis, score, difference, plainDifference, interval, verdict } = leadOf(comparison, index);
  if (difference === undefined || !interval || !verdict) return undefined;
  return [
    h('p', { class: 'reading' }, verdictIcon(verdict), ' ', h('strong', { class: 'capital' }, VERDICT_WORDS[verdict])),
    plainDifference !== undefined &&
      mutedLine(`${formatDifference(difference, score)} `, term(LESS_LUCK, LUCK_EXPLANATION)),
    mutedLine(
      term('95% interval', basis === 'cv' ? FOLD_INTERVAL_EXPLANATION : INTERVAL_EXPLANATION),
      ` ${formatInterval(interval, score)}`,
    ),
    intervalBar(
      difference,
      interval,
      seriesVariable(index),
      boundsOf(comparison.runs.flatMap((_, run) => leadOf(comparison, run).interval ?? [])),
    ),
  ];
}
