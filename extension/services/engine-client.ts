import type { CancellationToken, Disposable, LogOutputChannel } from 'vscode';
import { CancelledError } from '../../core/foundation/base/errors';
import type { CallArgs, CallEvent, CallName, CallResult } from '../../core/hosts/engine/protocol';
import { EngineProcess, EngineStoppedError } from './engine-process';

export interface CallOptions<Event> {
  /** The call then ends within a second: with what it has so far, or with a CancelledError. */
  readonly token?: CancellationToken;
  /**
   * For work that the user cancels by hand, such as a run. An engine that does not answer the cancellation in time is
   * killed. Other work is left to finish and its result dropped, since a kill would also end any run under way.
   */
  readonly killIfStuck?: boolean;
  /** Whether the work is over and only its saving remains. That gets longer, as a kill would lose what finished. */
  isSaving?(): boolean;
  onEvent?(event: Event): void;
}

export interface EngineOptions {
  readonly script: string;
  readonly log: Pick<LogOutputChannel, 'info' | 'warn'>;
  isTrusted(): boolean;
}

/** A cancellation is promised to take effect within a second. */
const CANCEL_GRACE_MS = 900;
/** Enough to write a large forest to a slow disk. */
const SAVING_GRACE_MS = 30_000;

/** Typed calls to the engine, which is started by the first one and again by the first one after it dies. */
export class EngineClient implements Disposable {
  private process?: EngineProcess;
  private lastId = 0;
  private disposed = false;

  constructor(private readonly options: EngineOptions) {}

  async call<Name extends CallName>(
    name: Name,
    args: CallArgs<Name>,
    { token, killIfStuck, isSaving, onEvent }: CallOptions<CallEvent<Name>> = {},
  ): Promise<CallResult<Name>> {
    if (this.disposed || token?.isCancellationRequested) throw new CancelledError();
    if (!this.process?.alive) this.process = new EngineProcess(this.options.script, this.options.log);
    const engine = this.process;
    const id = ++this.lastId;
    let cancellation: Disposable | undefined;
    let grace: NodeJS.Timeout | undefined;

    try {
      return await new Promise<CallResult<Name>>((resolve, reject) => {
        engine.call(
          { kind: 'call', id, name, args, trusted: this.options.isTrusted() },
          {
            resolve: (result) => resolve(result as CallResult<Name>),
            reject,
            onEvent: (event) => onEvent?.(event as CallEvent<Name>),
          },
        );
        const giveUp = (): void => {
          if (!killIfStuck) return reject(new CancelledError());
          const cause = 'it did not answer a cancellation';
          engine.end(cause, (other) => (other === id ? new CancelledError() : new EngineStoppedError(cause)));
        };
        cancellation = token?.onCancellationRequested(() => {
          engine.cancel(id);
          grace = setTimeout(() => {
            if (isSaving?.()) grace = setTimeout(giveUp, SAVING_GRACE_MS);
            else giveUp();
          }, CANCEL_GRACE_MS);
        });
      });
    } finally {
      clearTimeout(grace);
      cancellation?.dispose();
    }
  }

  dispose(): void {
    this.disposed = true;
    this.process?.end('the window closed', () => new CancelledError());
  }
}
