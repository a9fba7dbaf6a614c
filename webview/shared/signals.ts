import { fill, h, type Child } from './dom';

/** Something that runs again when a signal that it read has changed. */
class Watcher {
  static current: Watcher | undefined;
  private static made = 0;
  private static readonly due = new Set<Watcher>();

  private readonly rank = Watcher.made++;
  private readonly children: Watcher[] = [];
  readonly sources: Set<Watcher>[] = [];

  constructor(private readonly work: () => void) {
    Watcher.current?.children.push(this);
    this.run();
  }

  schedule(): void {
    if (Watcher.due.size === 0) queueMicrotask(Watcher.flush);
    Watcher.due.add(this);
  }

  /** The oldest first: a parent that runs again replaces its children, which then need not run at all. */
  private static flush(): void {
    while (Watcher.due.size) {
      try {
        [...Watcher.due].reduce((a, b) => (a.rank < b.rank ? a : b)).run();
      } catch (error) {
        reportError(error);
      }
    }
  }

  private run(): void {
    this.release();
    const outer = Watcher.current;
    Watcher.current = this;
    try {
      this.work();
    } finally {
      Watcher.current = outer;
    }
  }

  private release(): void {
    Watcher.due.delete(this);
    for (const source of this.sources.splice(0)) source.delete(this);
    for (const child of this.children.splice(0)) child.release();
  }
}

/** A value that redraws whatever read it when it changes. */
export class Signal<Value> {
  private readonly watchers = new Set<Watcher>();

  constructor(
    private value: Value,
    private readonly onSet?: (value: Value) => void,
  ) {}

  get(): Value {
    const watcher = Watcher.current;
    if (watcher && !this.watchers.has(watcher)) watcher.sources.push(this.watchers.add(watcher));
    return this.value;
  }

  /** Reads it without being redrawn when it changes. */
  peek(): Value {
    return this.value;
  }

  readonly set = (value: Value): void => {
    if (Object.is(value, this.value)) return;
    this.value = value;
    this.onSet?.(value);
    for (const watcher of this.watchers) watcher.schedule();
  };
}

export function watch(work: () => void): void {
  new Watcher(work);
}

/** Part of a larger value. It counts as changed only when its JSON does, so a new record redraws only what is new in it. */
export function derived<Value>(compute: () => Value): () => Value {
  const result = new Signal<Value | undefined>(undefined);
  let text: string | undefined;
  watch(() => {
    const value = compute();
    const next = JSON.stringify(value);
    if (next !== text) result.set(value);
    text = next;
  });
  return () => result.get() as Value;
}

/** A stretch of the page that keeps itself up to date. It takes no part in the layout. */
export function live(draw: () => Child): HTMLElement {
  const holder = h('div', { class: 'live' });
  watch(() => fill(holder, draw()));
  return holder;
}
