import * as vscode from 'vscode';
import { inlineJson } from '../../core/foundation/base/json-text';
import type { RunRef } from '../../core/experiment/record/run';
import { runKey } from '../services/live-runs';
import type { RunIndex } from '../services/run-index';
import { runTitle } from '../services/run-text';
import { modelItem, pipelineItem } from './items';
import { groupByPipeline, isTuned, modelNode, type ModelNode, type PipelineNode } from './nodes';
import { modelTooltip } from './tooltips';

interface ParamNode {
  readonly kind: 'param';
  readonly name: string;
  readonly value: unknown;
}

type BestParamsNode = PipelineNode | ModelNode | ParamNode;

/** What each model's search chose, in each pipeline's latest run with a search, or in the run that the user selects. */
export class BestParamsTree implements vscode.TreeDataProvider<BestParamsNode>, vscode.Disposable {
  private readonly changes = new vscode.EventEmitter<void>();
  private readonly subscription: vscode.Disposable;
  private selected?: { key: string; at: number };
  readonly onDidChangeTreeData = this.changes.event;

  constructor(private readonly index: RunIndex) {
    this.subscription = index.onDidChange(() => this.changes.fire());
  }

  select(ref: RunRef): void {
    this.selected = { key: runKey(ref), at: Date.now() };
    this.changes.fire();
  }

  async getChildren(node?: BestParamsNode): Promise<BestParamsNode[]> {
    if (!node) return this.roots();
    if (node.kind === 'pipeline') {
      const [run] = node.runs;
      return run.record.models.filter(isTuned).map((result) => modelNode(run, result));
    }
    if (node.kind === 'param') return [];
    const { best_params, threshold } = node.result;
    const params = Object.entries(threshold === undefined ? best_params : { ...best_params, threshold });
    return params.map(([name, value]) => ({ kind: 'param', name, value }));
  }

  getTreeItem(node: BestParamsNode): vscode.TreeItem {
    if (node.kind === 'pipeline') return pipelineItem(node, runTitle(node.runs[0]));
    if (node.kind === 'model')
      return { ...modelItem(node), collapsibleState: vscode.TreeItemCollapsibleState.Expanded };
    const { name, value } = node;
    const short = typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value;
    return { label: `${name}: ${inlineJson(short)}`, tooltip: `${name}: ${inlineJson(value)}` };
  }

  resolveTreeItem(item: vscode.TreeItem, node: BestParamsNode): vscode.TreeItem {
    if (node.kind === 'model') item.tooltip = modelTooltip(node);
    return item;
  }

  dispose(): void {
    this.subscription.dispose();
    this.changes.dispose();
  }

  private async roots(): Promise<PipelineNode[]> {
    const searched = (await this.index.all()).filter(({ record }) => record.models.some(isTuned));
    return groupByPipeline(searched).map((group) => {
      // A run that began after the selection was made takes over from it.
      const { key, at = 0 } = this.selected ?? {};
      const shown = group.runs.find(({ ref, record }) => runKey(ref) === key || Date.parse(record.created) > at);
      return { ...group, runs: [shown ?? group.runs[0]] };
    });
  }
}
