import { METRIC_NAMES, METRICS, type MetricName } from './registry';

/** Every name that a pipeline file may give a metric: ours, then the scorers, then the functions of `sklearn.metrics`. */
export const METRIC_SPELLINGS: ReadonlyMap<string, MetricName> = spellings();

function spellings(): Map<string, MetricName> {
  const names = new Map<string, MetricName>(METRIC_NAMES.map((name) => [name, name]));
  for (const kind of ['scorer', 'function'] as const) {
    for (const name of METRIC_NAMES) {
      const spelling = METRICS[name].sklearn[kind];
      // Averages share their function with the plain metric, which is listed first and keeps the name.
      if (spelling && !names.has(spelling)) names.set(spelling, name);
    }
  }
  return names;
}
