import * as vscode from 'vscode';
import { countOf } from '../../core/foundation/base/text';
import { allModels, rankedModels, type ModelResult, type RunRecord } from '../../core/experiment/record/record';
import type { RunEntry, RunIndex } from '../services/run-index';
import { damagedItem, modelItem, pipelineItem, runItem } from './items';
import { groupByPipeline, modelNode, type DamagedNode, type ModelNode, type PipelineNode, type RunNode } from './nodes';
import { modelTooltip, runTooltip } from './tooltips';

interface DamagedGroup {
  readonly kind: 'damaged group';
  readonly runs: DamagedNode[];
}

interface UnreadableStore {
  readonly kind: 'unreadable store';
  readonly store: string;
  readonly reason: string;
}

export type RunsNode = UnreadableStore | PipelineNode | RunNode | ModelNode | DamagedGroup | DamagedNode;

/** Pipelines, their runs, and each run's models. */
export class RunsTree implements vscode.TreeDataProvider<RunsNode> {
  readonly onDidChangeTreeData: vscode.Event<void>;

  constructor(private readonly index: RunIndex) {
    this.onDidChangeTreeData = index.onDidChange;
  }

  async getChildren(node?: RunsNode): Promise<RunsNode[]> {
    if (!node) return this.roots();
    if (node.kind === 'pipeline') return runNodes(node.runs);
    if (node.kind === 'run') return ranked(node.run.record).map((result) => modelNode(node.run, result));
    return node.kind === 'damaged group' ? node.runs : [];
  }

  getTreeItem(node: RunsNode): vscode.TreeItem {
    if (node.kind === 'pipeline') return pipelineItem(node);
    if (node.kind === 'run') return runItem(node);
    if (node.kind === 'model') return modelItem(node);
    if (node.kind === 'damaged') return damagedItem(node);
    if (node.kind === 'unreadable store') {
      return {
        id: `${node.kind}/${node.store}`,
        label: 'Saved runs cannot be read',
        description: vscode.workspace.asRelativePath(node.store),
        tooltip: node.reason,
        iconPath: new vscode.ThemeIcon('error', new vscode.ThemeColor('list.errorForeground')),
      };
    }
    return {
      id: node.kind,
      label: 'Cannot be read',
      description: countOf(node.runs.length, 'run'),
      iconPath: new vscode.ThemeIcon('warning'),
      collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
    };
  }

  /** Tooltips are made on hover, which keeps a refresh of hundreds of runs cheap. */
  resolveTreeItem(item: vscode.TreeItem, node: RunsNode): vscode.TreeItem {
    if (node.kind === 'run') item.tooltip = runTooltip(node);
    if (node.kind === 'model') item.tooltip = modelTooltip(node);
    return item;
  }

  private async roots(): Promise<RunsNode[]> {
    const pipelines = groupByPipeline(await this.index.all());
    const damaged = (await this.index.damaged()).map((run) => ({ kind: 'damaged' as const, ...run }));
    void vscode.commands.executeCommand('setContext', 'mlpipe.hasRuns', pipelines.length > 0);
    const stores = (await this.index.unreadableStores()).map((store) => ({
      kind: 'unreadable store' as const,
      ...store,
    }));
    return [...stores, ...pipelines, ...(damaged.length ? [{ kind: 'damaged group', runs: damaged } as const] : [])];
  }
}

/** Those under way, then the starred, then the rest, each newest first. */
function runNodes(runs: readonly RunEntry[]): RunNode[] {
  const rank = ({ record, starred }: RunEntry): number => (record.status === 'running' ? 0 : starred ? 1 : 2);
  return runs
    .toSorted((a, b) => rank(a) - rank(b))
    .map((run) => ({ kind: 'run', ref: run.ref, run, isLatest: run === runs[0] }));
}

/** Best first by cross-validation, but in the file's order while the run is under way, so that rows stay put. */
function ranked(record: RunRecord): ModelResult[] {
  return record.status === 'running' ? allModels(record) : rankedModels(record);
}
