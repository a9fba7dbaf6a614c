import { inlineJson } from '../../foundation/base/json-text';
import { advantage, formatScore, METRICS } from '../../foundation/base/metrics';
import { countOf, quote, quoteList } from '../../foundation/base/text';
import {
  allModels,
  baselineOf,
  cvOf,
  winnerOf,
  type Finding,
  type ModelResult,
  type RunRecord,
} from '../../experiment/record/record';
import { formatTable, wrap } from './output';

/** A run as the terminal shows it. */
export function formatRun(record: RunRecord): string[] {
  const warnings = record.data.notes.filter(({ level }) => level === 'warning');
  const sections = [
    [...describeSetup(record), ...warnings.flatMap(({ message }) => wrap(`Warning: ${message}`))],
    formatLeaderboard(record),
    describeWinner(record),
    allModels(record).flatMap(describeTroubles),
    record.advice.flatMap(formatFinding),
  ];
  return sections.filter((lines) => lines.length).flatMap((lines, index) => (index ? ['', ...lines] : lines));
}

function describeSetup({ data, task, positive, rows, validation, target_transform }: RunRecord): string[] {
  const { no_target, filtered, duplicates, sampled, undersampled } = data.left_out_rows;
  const causes = {
    'with no target': no_target,
    'by the filter': filtered,
    'as duplicates': duplicates,
    'by sampling': sampled,
    'by undersampling': undersampled,
  };
  const leftOut = Object.entries(causes).flatMap(([cause, count]) =>
    count ? `${countOf(count, 'row')} ${cause}` : [],
  );
  if (data.left_out_columns.length)
    leftOut.push(
      quoteList(
        data.left_out_columns.map(({ column }) => column),
        8,
      ),
    );
  const folds = validation
    ? `${validation.folds}-fold cross-validation${validation.repeats > 1 ? `, ${validation.repeats} times` : ''}`
    : 'no cross-validation';
  return [
    `Predicting ${quote(data.target)} in ${data.path} (${task}${positive === undefined ? '' : `, positive class ${quote(positive)}`})`,
    `${countOf(rows.train, 'training row')}, ${countOf(rows.test, 'test row')}, ${folds}`,
    ...(leftOut.length ? wrap(`Left out: ${leftOut.join('; ')}`) : []),
    ...(target_transform ? [`Scores are on the ${target_transform} scale of the target`] : []),
  ];
}

/** Without cross-validation the file's order stands, because the test rows choose nothing. */
function formatLeaderboard(record: RunRecord): string[] {
  const [leading] = record.metrics;
  const shown = record.metrics.slice(0, 3);
  const ranked = allModels(record).sort((a, b) => {
    const [first, second] = [cvOf(a)[leading]?.mean, cvOf(b)[leading]?.mean];
    if (first === undefined || second === undefined) return Number(first === undefined) - Number(second === undefined);
    return advantage(leading, second, first);
  });
  const { label } = METRICS[leading];
  return formatTable([
    ['Model', `CV ${label}`, `Train ${label}`, ...shown.map((metric) => `Test ${METRICS[metric].label}`), 'Chosen'],
    ...ranked.map((model) => {
      const cv = cvOf(model)[leading];
      return [
        model.name,
        cv ? `${formatScore(cv.mean)} ± ${formatScore(cv.std, cv.mean)}` : '',
        formatScore(model.train[leading]),
        ...shown.map((metric) => formatScore(model.test[metric])),
        model.status === 'ok' ? describeChoices(model) : `(${model.status})`,
      ];
    }),
  ]);
}

function describeChoices({ best_params, threshold }: ModelResult): string {
  const choices = Object.entries({ ...best_params, ...(threshold !== undefined && { threshold }) });
  return choices
    .map(([key, value]) => `${key}=${typeof value === 'number' ? Number(value.toPrecision(4)) : inlineJson(value)}`)
    .join(' ');
}

function describeWinner(record: RunRecord): string[] {
  const [leading] = record.metrics;
  const [winner, baseline] = [winnerOf(record), baselineOf(record)];
  if (!winner) return [];
  const against =
    baseline?.status === 'ok' && baseline !== winner
      ? `, against ${formatScore(baseline.test[leading])} for the baseline`
      : '';
  return [`Best: ${winner.name}. Test ${METRICS[leading].label}: ${formatScore(winner.test[leading])}${against}.`];
}

function describeTroubles({ name, status, error, warnings }: ModelResult): string[] {
  return [
    ...(status === 'failed' ? [`${name} failed: ${error}`] : []),
    ...warnings.flatMap((warning) => wrap(`${name}: ${warning}`)),
  ];
}

function formatFinding({ code, title, message, explanation, handled, fixes }: Finding): string[] {
  const body = handled
    ? [message]
    : [`${message} ${explanation}`, ...fixes.map((fix, index) => `${index ? 'Or' : 'Fix'}: ${fix.title}.`)];
  return [`${handled ? 'Handled' : 'Advice'} [${code}]: ${title}`, ...body.flatMap((text) => wrap(text, '  '))];
}
