import { countOf, joinWords, quote } from '../../../foundation/base/text';
import { METRICS } from '../../../learn/evaluation/metrics/registry';
import { heldOutClassCounts, heldOutName, heldOutRows } from '../../record/record';
import { modelsInView, namesOf, type Check } from '../check';
import { rareClassFixes } from '../edits';

/** Fires when a model gives every held-out row the same class, and could do better. */
export const oneClassPredictions: Check = {
  code: 'one-class-predictions',
  explanation: 'A model that always gives the same answer is of no use, however good its accuracy looks.',
  inspect(evidence) {
    const { record, verdict } = evidence;
    // A model that cannot even rank the rows is right to give one answer, and no threshold would help it.
    const isAsGuess = verdict?.beats_baseline === false && !record.baseline?.repeats;
    if (isAsGuess && METRICS[verdict.metric].needs === 'ranking') return [];
    if ((heldOutClassCounts(record)?.filter((count) => count > 0).length ?? 0) < 2) return [];
    const stuck = modelsInView(evidence).flatMap((contender) => {
      const given = record.classes.filter((_, k) => contender.result.confusion!.some((row) => row[k] > 0));
      return given.length > 1 ? [] : { contender, label: given[0] };
    });
    if (stuck.length === 0) return [];
    const models = stuck.map(({ contender }) => contender);
    const mendable = models.filter(({ spec }) => spec.threshold !== 'tune' || record.metrics[0] === 'accuracy');
    const labels = joinWords([...new Set(stuck.map(({ label }) => quote(label)))], 'or');
    const [names, verb] = [joinWords(namesOf(models)), models.length > 1 ? 'predict' : 'predicts'];
    return [
      {
        title: `${models.length > 2 ? `${models.length} models` : names} only ever ${verb} one class`,
        message: `${names} ${verb} ${labels} for all ${countOf(heldOutRows(record), `${heldOutName(record)} row`)}.`,
        models: namesOf(models),
        setting: [...models[0].spec.setting, 'type'],
        fixes: mendable.length ? rareClassFixes(evidence, mendable) : [],
      },
    ];
  },
};
