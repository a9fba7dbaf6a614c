import * as vscode from 'vscode';
import type { RunRef } from '../../core/experiment/record/run';

export type LaunchState =
  | { readonly kind: 'phase'; readonly message: string }
  | { readonly kind: 'started'; readonly ref: RunRef }
  | { readonly kind: 'failed'; readonly error: unknown };

const changes = new vscode.EventEmitter<Launch>();

/** Fires when a launch is made, and at each change of its state. */
export const onLaunchChange = changes.event;

/** A run from the moment that it is asked for until it has an id. Making one opens its report. */
export class Launch {
  state: LaunchState = { kind: 'phase', message: 'Starting…' };

  constructor(
    readonly pipeline: vscode.Uri,
    readonly cancel: () => void,
    /** Set when only one model is run. */
    readonly model?: string,
  ) {
    changes.fire(this);
  }

  /** Only a phase can be followed by another state; later reports are ignored. */
  report(state: LaunchState): void {
    if (this.state.kind !== 'phase') return;
    this.state = state;
    changes.fire(this);
  }
}
