import type * as vscode from 'vscode';
import type { ModelResult } from '../../core/experiment/record/record';
import type { RunRef } from '../../core/experiment/record/run';
import type { DamagedRun, RunEntry } from '../services/run-index';

// Menus pass these to commands, which read `ref`, `model` and `pipeline` from them.

export interface PipelineNode {
  readonly kind: 'pipeline';
  readonly pipeline: vscode.Uri;
  /** Newest first. */
  readonly runs: readonly RunEntry[];
}

export interface RunNode {
  readonly kind: 'run';
  readonly ref: RunRef;
  readonly run: RunEntry;
  readonly isLatest: boolean;
}

export interface ModelNode {
  readonly kind: 'model';
  readonly ref: RunRef;
  readonly model: string;
  readonly run: RunEntry;
  readonly result: ModelResult;
}

export interface DamagedNode extends DamagedRun {
  readonly kind: 'damaged';
}

/** The pipeline that was run last comes first. */
export function groupByPipeline(runs: readonly RunEntry[]): PipelineNode[] {
  const groups = new Map<string, PipelineNode & { runs: RunEntry[] }>();
  for (const run of runs) {
    const { pipeline } = run;
    if (!groups.has(pipeline.fsPath)) groups.set(pipeline.fsPath, { kind: 'pipeline', pipeline, runs: [] });
    groups.get(pipeline.fsPath)!.runs.push(run);
  }
  return [...groups.values()];
}

export function modelNode(run: RunEntry, result: ModelResult): ModelNode {
  return { kind: 'model', ref: run.ref, model: result.name, run, result };
}

export function isTuned(result: ModelResult): boolean {
  return result.status === 'ok' && (Object.keys(result.best_params).length > 0 || result.threshold !== undefined);
}
