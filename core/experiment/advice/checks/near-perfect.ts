import { quoteList } from '../../../foundation/base/text';
import { formatScore, METRICS, type MetricName } from '../../../learn/evaluation/metrics/registry';
import { SUSPECT_SKILL } from '../../guide/giveaways';
import { describeReliance, findCarriers, relianceOn } from '../../guide/measures/reliance';
import { soloSkills } from '../../guide/measures/solo-skill';
import { cvOf, heldOutScores, type ModelResult } from '../../record/record';
import type { Check, Evidence } from '../check';
import { skillOf } from '../comparison';
import { dropColumnsFix } from '../edits';
import { identifiersOf } from '../entity-traits';
import { LEAK_EXPLANATION } from './leakage';

/** Every run has these scores, whichever metric leads. Each is within three points of perfect skill. */
const NEAR_PERFECT: readonly (readonly [MetricName, number])[] = [
  ['r2', 0.99],
  ['roc_auc', 0.995],
  ['balanced_accuracy', 0.985],
];
/** A few test rows can be perfect by luck, so cross-validation must come this close too. */
const LEAST_SKILL = 0.8;
/** The score rests on some columns if its skill falls this far without them: well past a small forest's noise. */
const LARGE_FALL = 0.15;

/** Fires for a near-perfect score that no earlier check explains, and looks for the few columns that it rests on. */
export const nearPerfect: Check = {
  code: 'near-perfect',
  explanation:
    'Real problems are seldom this easy. Make sure that these columns will be known before you need the prediction, and that the target was not worked out from them.',
  async inspect(evidence) {
    const { pipeline, dataset, remember, open } = evidence;
    const claim = claimOf(evidence);
    const isExplained = open('leakage', 'grouped-rows', 'time-order', 'duplicates').some(
      ({ severity }) => severity === 'warning',
    );
    if (!claim || isExplained || pipeline.advice.mute.includes('leakage')) return [];

    const setting = { dataset, split: pipeline.split, remember };
    const features = dataset.train.features.columns;
    const found = await findCarriers(setting);
    // With the same patients on both sides, as the file intends, knowing whose row it is may be all that it takes.
    const { entity, group } = pipeline.split;
    const identifies = entity !== undefined && group === undefined && identifiersOf(dataset, entity);
    if (identifies && (found.length === 0 || found.some(identifies))) return [];
    const carriers = features.filter(({ name }) => found.includes(name));
    const names = carriers.map(({ name }) => name);
    const others = features.filter(({ name }) => !names.includes(name));
    const reliance = carriers.length ? await relianceOn(setting, carriers, others) : undefined;
    const fall = reliance ? (reliance.with - reliance.without) * (reliance.metric === 'r2' ? 1 : 2) : 0;
    if (!reliance || fall < LARGE_FALL) {
      const message = `${claim} No set of up to three columns was found that it cannot do without, which makes a leak less likely.`;
      const explanation =
        'Real problems are seldom this easy. If this one is not, look for rows that belong together, such as one patient’s or one week’s, on both sides of the split.';
      return [{ title: 'Nothing explains the near-perfect score', message, explanation, severity: 'info' }];
    }

    const listed = quoteList(names);
    const common = {
      message: `${claim} ${listed} alone ${names.length > 1 ? 'do' : 'does'} as well as every column together. ${describeReliance(reliance)}`,
      columns: names,
      setting: ['data', 'target'],
      fixes: others.length ? [dropColumnsFix(pipeline, names)] : [],
    };
    // Columns that are each too weak to be suspects, and perfect together, look like the parts of a rule.
    const isRule =
      carriers.length > 1 &&
      others.length > 0 &&
      carriers.every((column) => soloSkills(dataset)(column) < SUSPECT_SKILL.classification);
    return isRule
      ? [
          {
            ...common,
            code: 'leakage',
            title: `${listed} together may be leaking the answer`,
            explanation: LEAK_EXPLANATION,
          },
        ]
      : [{ ...common, severity: 'info', title: `The near-perfect score rests on ${listed}` }];
  },
};

function claimOf({ record, leader, contenders }: Evidence): string | undefined {
  const claims = (leader ? [leader] : contenders).flatMap(({ result }) => {
    if ((skillOf(record, result) ?? 1) < LEAST_SKILL) return [];
    return NEAR_PERFECT.flatMap(([metric, least]) => {
      const score = scoreOf(result, metric);
      return score >= least ? `${result.name} scores ${formatScore(score)} in ${METRICS[metric].label}.` : [];
    });
  });
  return claims[0];
}

const scoreOf = (result: ModelResult, metric: MetricName): number =>
  cvOf(result)[metric]?.mean ?? heldOutScores(result)[metric] ?? NaN;
