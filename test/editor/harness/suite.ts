// A test runner small enough to run both inside the extension host and beside a browser.

export interface TestCase<Context> {
  readonly name: string;
  readonly body: (context: Context) => unknown;
  readonly timeout: number;
}

export interface TestFile {
  readonly name: string;
  /** Evaluates the file, which declares its tests. */
  load(): unknown;
}

export interface Totals {
  passed: number;
  failed: number;
}

export interface Choices {
  /** Only tests whose names contain this are run. */
  readonly filter: string;
  /** Leaves a file at its first failure, since its later tests may build on that one. */
  readonly bail: boolean;
}

export interface Hooks<Context> {
  /** Gives a file's tests their context, on a clean workspace. */
  beforeFile(): Promise<Context>;
  afterFailure?(test: string): Promise<void>;
}

const DEFAULT_TIMEOUT_MS = 120_000;

export class Suite<Context> {
  private declared: TestCase<Context>[] = [];
  /** A file is evaluated only once, however often it is run. */
  private readonly testsOf = new Map<TestFile, TestCase<Context>[]>();

  readonly test = (name: string, body: TestCase<Context>['body'], timeout = DEFAULT_TIMEOUT_MS): void => {
    this.declared.push({ name, body, timeout });
  };

  async run(files: readonly TestFile[], { filter, bail }: Choices, hooks: Hooks<Context>): Promise<Totals> {
    const totals = { passed: 0, failed: 0 };
    const fail = async (name: string, error: unknown) => {
      totals.failed++;
      console.log(`  ✗ ${name}\n${String((error as Error)?.stack ?? error).replace(/^/gm, '      ')}`);
      await hooks.afterFailure?.(name).catch(() => {});
    };

    for (const file of files) {
      console.log(file.name);
      try {
        if (!this.testsOf.has(file)) {
          this.declared = [];
          await file.load();
          this.testsOf.set(file, this.declared);
        }
        const tests = this.testsOf.get(file)!.filter(({ name }) => name.includes(filter));
        if (!tests.length) continue;
        const context = await withTimeout(hooks.beforeFile(), DEFAULT_TIMEOUT_MS, 'a clean workspace');
        for (const { name, body, timeout } of tests) {
          const start = Date.now();
          try {
            await withTimeout(Promise.resolve(body(context)), timeout, name);
            totals.passed++;
            console.log(`  ✓ ${name} (${((Date.now() - start) / 1000).toFixed(1)} s)`);
          } catch (error) {
            await fail(name, error);
            if (bail) break;
          }
        }
      } catch (error) {
        await fail(`setting up ${file.name}`, error);
      }
    }
    return totals;
  }
}

export function withTimeout<T>(promise: Promise<T>, milliseconds: number, what: string): Promise<T> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`Timed out after ${milliseconds} ms: ${what}`)), milliseconds);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/** Tries `check` until it gives something truthy without throwing, and returns that. */
export async function until<T>(check: () => T | PromiseLike<T>, milliseconds = 30_000): Promise<NonNullable<T>> {
  const deadline = Date.now() + milliseconds;
  for (;;) {
    try {
      const value = await check();
      if (value) return value;
      throw new Error(`Never came true: ${check}`);
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}
