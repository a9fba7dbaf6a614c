import { quote, quoteList } from '../../../foundation/base/text';
import { traitsOfStep } from '../../../learn/steps/registry';
import { namesOf, roughly, wholeModels, type Check, type Contender } from '../check';
import { beforeSamplers, insertStep } from '../edits';
import { findEstimatorForm } from '../../../learn/models/forms';

export const unscaled: Check = {
  code: 'unscaled',
  explanation:
    'Distances and penalties treat every unit alike, so a column measured in large numbers drowns out the others, whatever its worth.',
  inspect(evidence) {
    const { pipeline, leader, fixTrials, open } = evidence;
    const broken = open('outlier').flatMap(({ columns }) => columns);
    const affected = wholeModels(evidence).filter(
      (contender) =>
        contender.scaleGap &&
        !broken.includes(contender.scaleGap.widest.column) &&
        !isUnpenalised(contender) &&
        !isScaled(contender),
    );
    if (affected.length === 0) return [];
    const { widest, narrowest } = affected[0].scaleGap!;
    const specs = affected.map(({ spec }) => spec);
    return fixTrials.weigh(
      {
        title: `${affected.length > 1 ? `${affected.length} models need` : `${specs[0].name} needs`} scaled columns`,
        message: `In ${quoteList(namesOf(affected), 3)}, ${quote(widest.column)} varies by about ${roughly(widest.deviation)} and ${quote(narrowest.column)} by ${roughly(narrowest.deviation)}.`,
        columns: [widest.column, narrowest.column],
        models: namesOf(affected),
        setting: [...specs[0].setting, 'type'],
        fixes: [
          {
            title: 'Add a StandardScaler step',
            edits: insertStep(pipeline, specs, { type: 'StandardScaler' }, beforeSamplers),
          },
        ],
      },
      affected.find((contender) => contender === leader) ?? affected[0],
    );
  },
};

/** Whatever spread is left after a scaler over every number is what its author chose. */
function isScaled({ spec: { steps } }: Contender): boolean {
  return steps.some(
    (step) =>
      traitsOfStep(step).rescales &&
      (step.columns === undefined || step.columns === 'numeric' || step.columns === 'all'),
  );
}

/** A linear model with no penalty gives the same predictions in any unit. */
function isUnpenalised({ spec, result }: Contender): boolean {
  const { penalty, alpha } = { ...spec.params, ...result.best_params };
  return findEstimatorForm(spec.type)?.coefficients !== undefined && (penalty === null || alpha === 0);
}
