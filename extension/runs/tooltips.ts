import * as vscode from 'vscode';
import { inlineJson } from '../../core/foundation/base/json-text';
import { formatScore, METRICS } from '../../core/learn/evaluation/metrics/registry';
import { countOf, formatCount } from '../../core/foundation/base/text';
import { formatRunTime } from '../../core/foundation/base/times';
import { cvOf, describeFolds, describeReuse, hasTestRows, heldOutScores } from '../../core/experiment/record/record';
import { escapeMarkdown } from '../services/plain-text';
import type { ModelNode, RunNode } from './nodes';

const DATA_NOTES = {
  same: undefined,
  changed: 'The data file has changed since this run, so running it again may give other scores.',
  missing:
    'The data file is no longer there. The scores and the trained models are kept, but listing its rows and refitting need it.',
};

export function runTooltip({ run }: RunNode): vscode.MarkdownString {
  const { record } = run;
  const warnings = record.advice.filter(({ severity, handled }) => severity === 'warning' && !handled);
  return compose(run.name ?? record.pipeline, [
    `Predicts ${record.data.target} in ${record.data.path}`,
    `${countOf(record.rows.train, 'training row')}, ${hasTestRows(record) ? formatCount(record.rows.test) : 'none'} for the test`,
    record.validation && `Scores in this list are means over ${describeFolds(record.validation)}`,
    record.reused && describeReuse(record.reused),
    record.target_transform && `Scores are on the ${record.target_transform} scale`,
    DATA_NOTES[run.data],
    ...warnings.map(({ title }) => `Warning: ${title}`),
    `${formatRunTime(record.created, { briefly: true })} · ${record.seconds.toFixed(1)} s · ${record.id}`,
  ]);
}

export function modelTooltip({ run: { record, finalFits }, result }: ModelNode): vscode.MarkdownString {
  const final = finalFits?.find(({ model }) => model === result.name);
  const params = Object.entries(result.best_params).map(([name, value]) => `${name} = ${inlineJson(value)}`);
  const tooltip = compose(result.name, [
    result.name === record.best ? `${result.type}, the winner` : result.type,
    result.error,
    result.repeats?.description,
    final && `Predicts with its final fit, on ${countOf(final.rows, 'row')}`,
    params.join(', '),
    ...result.warnings,
  ]);
  if (result.status !== 'ok') return tooltip;

  const rows = record.metrics.map((metric) => {
    const cv = cvOf(result)[metric];
    const validation = cv ? `${formatScore(cv.mean)} ± ${formatScore(cv.std)}` : formatScore(undefined);
    return `| ${METRICS[metric].label} | ${validation} | ${formatScore(heldOutScores(result)[metric])} |`;
  });
  const { label, summary } = METRICS[record.metrics[0]];
  return tooltip
    .appendMarkdown(
      [`| | Cross-validation | ${hasTestRows(record) ? 'Test' : 'Out-of-fold'} |`, '| :-- | --: | --: |', ...rows].join(
        '\n',
      ),
    )
    .appendMarkdown(`\n\n*${label}.* ${summary}`);
}

function compose(heading: string, lines: (string | null | undefined)[]): vscode.MarkdownString {
  const text = [
    `**${escapeMarkdown(heading.trim())}**`,
    ...lines.flatMap((line) => (line ? escapeMarkdown(line) : [])),
  ];
  return new vscode.MarkdownString(`${text.join('  \n')}\n\n`);
}
