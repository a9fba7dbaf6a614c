// Someone who follows a scikit-learn tutorial types what it says. These turn that into the exact replacement.
import type { Params, Task } from '../../../foundation/base/params';
import { METRICS } from '../../../learn/evaluation/metrics/registry';
import { METRIC_SPELLINGS } from '../../../learn/evaluation/metrics/scorer-names';
import { MODELS } from '../../../learn/models/registry';
import { listOf, objectOf } from '../../../foundation/base/json-values';
import type { Mistake } from '../pipeline';
import { metricRespellings } from './metrics';
import { modelRespellings } from './models';
import { type Respelling } from './respelling';
import { stepRespellings } from './steps';
import { validationRespellings } from './validation';

/** What the file's sound parts say of the task. */
function taskOfFile({ data, models, metrics }: Params): Task | undefined {
  const { task, target_transform, positive } = objectOf(data);
  if (task === 'classification' || task === 'regression') return task;
  const tasks = new Set([
    ...listOf(models).map((model) => MODELS.find(({ type }) => type === objectOf(model).type)?.task),
    ...listOf(metrics)
      .map((name) => METRIC_SPELLINGS.get(name as string))
      .map((name) => name && METRICS[name].task),
    target_transform === undefined ? undefined : ('regression' as const),
    positive === undefined ? undefined : ('classification' as const),
  ]);
  tasks.delete(undefined);
  return tasks.size === 1 ? [...tasks][0] : undefined;
}

/** Puts each respelling in place of the general mistakes that it explains. A file with no mistakes needs none. */
export function withRespellings(file: Params, mistakes: readonly Mistake[], taskOfData?: Task): Mistake[] {
  const written = { file, task: taskOfFile(file), taskOfData };
  const respellings = [
    ...validationRespellings(written),
    ...metricRespellings(written),
    ...stepRespellings(written, file.steps, ['steps']),
    ...modelRespellings(written),
  ];
  const explains = ({ covers }: Respelling, { setting }: Mistake) => covers.every((key, at) => setting[at] === key);
  return [
    ...mistakes.filter((mistake) => !respellings.some((respelling) => explains(respelling, mistake))),
    ...respellings.map(({ covers: _, ...mistake }) => mistake),
  ];
}
