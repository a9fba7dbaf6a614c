import { jobNamed, type Threads } from '../../core/foundation/threads/job';

/**
 * Stands in for a pool: each pretend thread gets its own clone of a job's state, and items are done last first.
 * `jobs` lists the jobs that were opened, so that a test can tell that work really was shared out.
 */
export function pretendThreads(count: number): Threads & { jobs: Set<string> } {
  const jobs = new Set<string>();
  return {
    count,
    jobs,
    open(job, state) {
      jobs.add(job.name);
      const helpers = Array.from({ length: count - 1 }, () => jobNamed(job.name).start(structuredClone(state)));
      const members = [job.start(state), ...helpers];
      return {
        run(items) {
          const results = new Array(items);
          for (let item = items - 1; item >= 0; item--) results[item] = structuredClone(members[item % count](item));
          return results;
        },
        close: () => members.forEach((member) => member.finish?.()),
      };
    },
  };
}
