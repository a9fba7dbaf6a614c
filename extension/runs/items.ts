// How the trees' nodes look. The words of a `contextValue` are matched by the menus in package.json.
import * as vscode from 'vscode';
import { countOf } from '../../core/foundation/base/text';
import type { RunRef } from '../../core/experiment/record/run';
import { doubtOf } from '../../core/experiment/record/verdict';
import { folderLabel } from '../services/files';
import { runKey } from '../services/live-runs';
import type { RunEntry } from '../services/run-index';
import { describeModel, describeRun, runTitle } from '../services/run-text';
import { isTuned, type DamagedNode, type ModelNode, type PipelineNode, type RunNode } from './nodes';

const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;

const icon = (id: string, colour?: string): vscode.ThemeIcon =>
  new vscode.ThemeIcon(id, colour === undefined ? undefined : new vscode.ThemeColor(colour));

const stateOf = ({ record }: RunEntry): string => (record.status === 'running' ? 'live' : 'saved');
/** The focus stays in the tree, for F2, Delete and the arrow keys. */
const openReport = (ref: RunRef, model?: string): vscode.Command => ({
  title: 'Open Report',
  command: 'mlpipe.openReport',
  arguments: [ref, model, { preserveFocus: true }],
});

export function pipelineItem({ pipeline, runs }: PipelineNode, detail = countOf(runs.length, 'run')): vscode.TreeItem {
  const [{ hasPipeline, record }] = runs;
  return {
    id: pipeline.toString(),
    label: record.pipeline,
    description: [!hasPipeline && 'file missing', detail, folderLabel(pipeline)].filter(Boolean).join(' · '),
    tooltip: vscode.workspace.asRelativePath(pipeline),
    iconPath: icon('beaker', hasPipeline ? undefined : 'list.warningForeground'),
    collapsibleState: Expanded,
    contextValue: hasPipeline ? 'pipeline' : 'lostPipeline',
  };
}

export function runItem({ ref, run, isLatest }: RunNode): vscode.TreeItem {
  const dataMark = run.data === 'same' ? '' : `data ${run.data} · `;
  return {
    // VS Code remembers by id what is expanded; a new id folds a run away once a newer one takes its place.
    id: `${runKey(ref)}/${isLatest}`,
    label: runTitle(run),
    description: dataMark + describeRun(run.record),
    iconPath: runIcon(run),
    collapsibleState: isLatest ? Expanded : Collapsed,
    contextValue: `run ${stateOf(run)} ${run.starred ? 'starred' : 'unstarred'}`,
    command: openReport(ref),
    accessibilityInformation: {
      label: `${run.starred ? 'Starred run' : 'Run'} ${runTitle(run)}, ${dataMark}${describeRun(run.record)}`,
    },
  };
}

function runIcon({ record, starred, data }: RunEntry): vscode.ThemeIcon {
  if (record.status === 'running') return icon('loading~spin');
  if (starred) return icon('star-full', 'charts.yellow');
  if (data !== 'same') return icon('history', 'list.warningForeground');
  if (record.status === 'cancelled') return icon('circle-slash');
  if (record.models.some(({ status }) => status === 'failed')) return icon('error', 'list.errorForeground');
  return doubtOf(record) ? icon('warning', 'list.warningForeground') : icon('pass', 'testing.iconPassed');
}

export function modelItem({ ref, model, run, result }: ModelNode): vscode.TreeItem {
  const isWinner = model === run.record.best && run.record.status !== 'running';
  const description = describeModel(run.record, result);
  return {
    id: `${runKey(ref)}/model/${model}`,
    label: model,
    description,
    iconPath: isWinner ? icon('verified-filled', 'charts.blue') : modelIcon(result),
    contextValue: `model ${stateOf(run)} ${result.status}${isTuned(result) ? ' tuned' : ''}`,
    command: openReport(ref, model),
    accessibilityInformation: { label: `${model}${isWinner ? ', winner' : ''}, ${description}` },
  };
}

function modelIcon({ status, baseline }: ModelNode['result']): vscode.ThemeIcon {
  if (status === 'running') return icon('loading~spin');
  if (status === 'waiting') return icon('ellipsis');
  if (status === 'cancelled') return icon('circle-slash');
  if (status === 'failed') return icon('error', 'list.errorForeground');
  return icon(baseline ? 'dash' : 'circle-small-filled');
}

export function damagedItem({ ref, reason }: DamagedNode): vscode.TreeItem {
  return {
    id: `${runKey(ref)}/damaged`,
    label: ref.id,
    description: reason,
    tooltip: `${reason}\n${vscode.workspace.asRelativePath(ref.store)}`,
    iconPath: icon('warning', 'list.warningForeground'),
    contextValue: 'damaged',
  };
}
