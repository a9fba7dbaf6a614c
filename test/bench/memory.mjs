// The resident memory of a process and all its descendants.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';

/** Watches a process until the returned function is called, which gives the peak in bytes, or NaN on Windows. */
export function watchMemory(pid) {
  if (process.platform === 'win32') return () => NaN;
  const [sample, interval] = process.platform === 'linux' ? [sampleProc, 20] : [samplePs, 200];
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, 1024 * sample(pid))), interval);
  return () => {
    clearInterval(timer);
    return peak || NaN;
  };
}

/** Processes and threads come and go between one read and the next. */
function orNothing(read, nothing) {
  try {
    return read();
  } catch {
    return nothing;
  }
}

/** Private memory is summed, but mapped files are counted once, since worker processes share their libraries. */
function sampleProc(root) {
  const pids = [root];
  let [own, mapped, highWater] = [0, 0, 0];
  for (const pid of pids) {
    const status = orNothing(() => readFileSync(`/proc/${pid}/status`, 'latin1'), '');
    const field = (name) => Number(status.match(new RegExp(`${name}:\\s+(\\d+)`))?.[1] ?? 0);
    own += field('RssAnon');
    mapped = Math.max(mapped, field('RssFile') + field('RssShmem'));
    highWater = Math.max(highWater, field('VmHWM'));
    for (const thread of orNothing(() => readdirSync(`/proc/${pid}/task`), [])) {
      const children = orNothing(() => readFileSync(`/proc/${pid}/task/${thread}/children`, 'latin1'), '');
      pids.push(...(children.match(/\d+/g) ?? []));
    }
  }
  return Math.max(own + mapped, highWater);
}

function samplePs(root) {
  const table = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'latin1' });
  const processes = table.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const tree = processes.filter(([pid]) => pid === root);
  for (const [parent] of tree) tree.push(...processes.filter(([, ppid]) => ppid === parent));
  return tree.reduce((total, [, , resident]) => total + resident, 0);
}
