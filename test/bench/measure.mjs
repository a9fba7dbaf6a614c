import { spawn } from 'node:child_process';
import { watchMemory } from './memory.mjs';

/** Settings that would hold a peer's BLAS or thread pools back. */
const THROTTLE = /^(OPENBLAS_.*|.*_NUM_THREADS|OMP_THREAD_LIMIT|VECLIB_MAXIMUM_THREADS|LOKY_MAX_CPU_COUNT)$/;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !THROTTLE.test(name)));

/** Runs a whole process, and returns its wall time, the peak memory of its tree and what it printed. */
export function measure(command, args, moreEnv = {}) {
  return new Promise((resolve, reject) => {
    const start = performance.now();
    const child = spawn(command, args, { env: { ...env, ...moreEnv }, stdio: ['ignore', 'pipe', 'pipe'] });
    const stop = () => child.kill();
    process.once('exit', stop);
    const stopWatching = watchMemory(child.pid);
    let [stdout, stderr, seconds] = ['', '', NaN];
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.on('error', reject);
    child.on('exit', () => (seconds = (performance.now() - start) / 1000));
    child.on('close', (status, signal) => {
      process.off('exit', stop);
      const peakBytes = stopWatching();
      if (status === 0) resolve({ seconds, peakBytes, stdout });
      else reject(new Error(`${[command, ...args].join(' ')} ended with ${status ?? signal}.\n${stderr.slice(-2000)}`));
    });
  });
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Seconds. Noise is a small share of so long a run. */
const TOO_SLOW_TO_REPEAT = 180;

/** Runs the commands in turn, round after round, so that a slow spell of the machine falls on them all. */
export async function alternate(rounds, commands) {
  const runs = commands.map(() => []);
  for (let round = 0; round < rounds && !runs.some(([first]) => first?.seconds > TOO_SLOW_TO_REPEAT); round++) {
    for (const [index, [command, ...args]] of commands.entries()) runs[index].push(await measure(command, args));
  }
  return runs.map((own) => ({
    runs: own,
    seconds: median(own.map((run) => run.seconds)),
    peakBytes: median(own.map((run) => run.peakBytes)),
    stdout: own.at(-1).stdout,
  }));
}

/** Of the medians, so that a ratio agrees with the two times beside it. */
export const timeRatio = (above, below) => above.seconds / below.seconds;
