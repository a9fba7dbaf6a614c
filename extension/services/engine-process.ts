import { fork, type ChildProcess } from 'node:child_process';
import type { LogOutputChannel } from 'vscode';
import { unpackError } from '../../core/foundation/base/errors';
import type { FromEngine, ToEngine } from '../../core/hosts/engine/protocol';

export interface PendingCall {
  resolve(result: unknown): void;
  reject(error: Error): void;
  onEvent(event: unknown): void;
}

/** The engine ended while a call was waiting for it. */
export class EngineStoppedError extends Error {
  override readonly name = 'EngineStoppedError';

  constructor(cause: string) {
    super(`The mlpipe engine stopped (${cause}). Saved runs are unharmed, and the next command starts it again.`);
  }
}

/** The engine's child process from its start to its end, with the calls that wait on it. */
export class EngineProcess {
  private readonly child: ChildProcess;
  private readonly calls = new Map<number, PendingCall>();
  private ended = false;

  constructor(
    script: string,
    private readonly log: Pick<LogOutputChannel, 'info' | 'warn'>,
  ) {
    this.child = fork(script, [], {
      // In desktop VS Code the executable is Electron, which acts as Node only when told to.
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      // Inherited flags would have the child fight the extension host for its debug port.
      execArgv: [],
      // The default, JSON, turns NaN into null and typed arrays into objects.
      serialization: 'advanced',
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });
    this.child.on('spawn', () => log.info(`Engine started (process ${this.child.pid}).`));
    this.child.on('message', (message: FromEngine) => this.receive(message));
    this.child.on('error', (error) => this.end(error.message));
    this.child.on('exit', (code, signal) => this.end(describeExit(code, signal)));
    this.child.stdout?.setEncoding('utf8').on('data', (text: string) => log.info(text.trimEnd()));
    this.child.stderr?.setEncoding('utf8').on('data', (text: string) => log.warn(text.trimEnd()));
  }

  get alive(): boolean {
    return !this.ended;
  }

  call(message: ToEngine & { kind: 'call' }, call: PendingCall): void {
    this.send(message);
    this.calls.set(message.id, call);
  }

  cancel(id: number): void {
    if (this.calls.has(id)) this.send({ kind: 'cancel', id });
  }

  /** Ends the process at once. `errorFor` gives what each waiting call is rejected with. */
  end(cause: string, errorFor: (id: number) => Error = () => new EngineStoppedError(cause)): void {
    if (this.ended) return;
    this.ended = true;
    // Runs are saved by one atomic rename, so there is nothing to shut down in order.
    this.child.kill('SIGKILL');
    this.log.info(`Engine stopped: ${cause}.`);
    for (const [id, call] of this.calls) call.reject(errorFor(id));
    this.calls.clear();
  }

  private send(message: ToEngine): void {
    // A send fails only when the child is going, and its 'exit' event then gives the better reason.
    this.child.send(message, () => {});
  }

  private receive(message: FromEngine): void {
    const call = this.calls.get(message.id);
    if (!call) return;
    if (message.kind === 'event') return call.onEvent(message.event);
    this.calls.delete(message.id);
    if (message.kind === 'result') call.resolve(message.result);
    else call.reject(unpackError(message.error));
  }
}

function describeExit(code: number | null, signal: NodeJS.Signals | null): string {
  if (signal === 'SIGKILL' || signal === 'SIGABRT') return `${signal}, which can mean that memory ran out`;
  return signal ?? `exit status ${code}`;
}
