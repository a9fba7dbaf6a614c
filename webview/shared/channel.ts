import type { SaveFormat, ToHost, ToPage } from './envelope';
import { Signal } from './signals';

interface SavedState {
  /** What the panel shows, which the host needs in order to restore it. */
  target?: unknown;
  view: [key: string, value: unknown][];
}

const editor = typeof acquireVsCodeApi === 'function' ? acquireVsCodeApi<SavedState>() : undefined;

/** False in an exported page, where controls that need the editor are left out. */
export const inEditor = editor !== undefined;

let target = editor?.getState()?.target;
const view = new Map(editor?.getState()?.view);

const persist = (): void => void editor?.setState({ target, view: [...view] });
const post = (envelope: ToHost<unknown>): void => editor?.postMessage(envelope);

export interface Remembered<Value> {
  get(): Value;
  set(value: Value): void;
}

/** A choice of the user's, as plain JSON, that outlives a hidden panel and a reloaded window. */
export function remembered<Value>(key: string, initial: Value): Remembered<Value> {
  return {
    get: () => (view.has(key) ? (view.get(key) as Value) : initial),
    set(value) {
      view.set(key, value);
      persist();
    },
  };
}

/** A remembered choice that also redraws whatever read it. */
export function rememberedSignal<Value>(key: string, initial: Value): Signal<Value> {
  const memory = remembered(key, initial);
  return new Signal(memory.get(), memory.set);
}

/** Listens to the host and tells it that the page is ready. Returns the function that sends to it. */
export function connect<Incoming, Outgoing>(receive: (message: Incoming) => void): (message: Outgoing) => void {
  addEventListener('message', ({ data }: MessageEvent<ToPage<Incoming> | undefined>) => {
    if (data?.kind === 'message') receive(data.message);
    if (data?.kind === 'target') {
      target = data.target;
      persist();
    }
  });
  post({ kind: 'ready' });
  return (message) => post({ kind: 'message', message });
}

/** Offers a file through the editor's Save dialog, or else as a download. */
export function saveFile(name: string, format: SaveFormat, content: string): void {
  if (inEditor) return post({ kind: 'save', name, format, content });
  const anchor = document.createElement('a');
  anchor.download = `${name}.${format}`;
  anchor.href = format === 'png' ? `data:image/png;base64,${content}` : `data:text/csv,${encodeURIComponent(content)}`;
  anchor.click();
}
