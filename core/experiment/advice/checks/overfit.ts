import { trainingScoreShown } from '../../../learn/evaluation/metrics/rounding';
import type { Fix, JsonEdit } from '../../../foundation/base/json-edits';
import { advantage, formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { joinWords } from '../../../foundation/base/text';
import { shapeOf } from '../../pipeline/params';
import { spaceSetting } from '../../pipeline/resolve-search';
import { cvOf } from '../../record/record';
import { wholeModels, type Check, type Contender, type Evidence, type Observation } from '../check';
import { headroom, leadOver } from '../comparison';
import { ensureFolds } from '../edits';

/** The share of the headroom by which the training score must lead. Every flexible model leads by a little. */
const LARGE_GAP = 0.25;
/** A search has already weighed fit against generalisation, so only a gulf is worth a word. */
const LARGE_GAP_AFTER_SEARCH = 0.6;

/** For each parameter that reins a model in, values to try. The first that a model has is used. */
const RESTRAINTS: readonly (readonly [param: string, values: readonly number[]])[] = [
  ['n_neighbors', [5, 11, 21, 41]],
  ['max_depth', [1, 2, 3, 5, 8]],
  ['reg_param', [0.1, 0.3, 0.6, 0.9]],
  ['C', [0.001, 0.01, 0.1, 1]],
  ['alpha', [0.1, 1, 10, 100, 1000]],
];
/** The default, and wider kernels than it usually gives, since a narrow one memorises whatever its penalty. */
const RBF_WIDTHS = ['scale', 0.0001, 0.001, 0.01];

/** Fires when a model scores far better on its own rows than on held-out ones, and restraining it helps. */
export const overfit: Check = {
  code: 'overfit',
  explanation:
    'It has learned the noise of its training rows. A more restrained model usually does better on new ones.',
  async inspect(evidence) {
    const { record, fixTrials } = evidence;
    const [metric] = record.metrics;
    const room = headroom(record);
    if (!room) return [];
    const found = wholeModels(evidence).flatMap((contender) => {
      const { spec, result } = contender;
      const cv = cvOf(result)[metric];
      const [train, held] = [result.train[metric], cv?.mean ?? result.test[metric]];
      if (train === undefined || held === undefined || memorisesByDesign(contender, evidence)) return [];
      const restraint = RESTRAINTS.find(([param]) => param in shapeOf(contender.declared));
      if (restraint && spec.search && restraint[0] in spec.search.space) return [];

      const gap = advantage(metric, train, held);
      const noise = cv ? (2 * cv.std) / Math.sqrt(record.validation!.folds) : room / Math.sqrt(record.rows.test);
      if (gap - noise < room * (spec.search ? LARGE_GAP_AFTER_SEARCH : LARGE_GAP)) return [];
      const seen: Observation = {
        title: `${spec.name} is overfitting`,
        message: `Its ${METRICS[metric].label} is ${formatScore(trainingScoreShown(train, held))} on the rows it was fitted on but ${formatScore(held)} ${cv ? 'in cross-validation' : 'on the test rows'}.`,
        models: [spec.name],
        setting: [...spec.setting, 'type'],
        fixes: restrain(contender, evidence, restraint),
      };
      return { seen, contender };
    });
    const weighed: Observation[] = [];
    for (const { seen, contender } of found) weighed.push(...(await fixTrials.weigh(seen, contender)));
    return weighed;
  },
};

/** Averaged trees and distance weights fit their training rows perfectly at no cost. So can boosting, unless it is clearly beaten. */
function memorisesByDesign({ spec, result, declared: { traits } }: Contender, { record, leader }: Evidence): boolean {
  if (traits.memorises === 'always' || { ...spec.params, ...result.best_params }.weights === 'distance') return true;
  if (traits.memorises !== 'often') return false;
  const lead = leader && leadOver(record, leader.result, result);
  return !lead || lead.value <= lead.margin || spec.search !== undefined;
}

function restrain(
  { spec, declared }: Contender,
  { pipeline, record }: Evidence,
  restraint: (typeof RESTRAINTS)[number] | undefined,
): Fix[] {
  const search = (param: string, values: readonly unknown[]): JsonEdit[] => [
    { op: 'remove', path: [...spec.setting, 'params', param] },
    { op: 'set', path: [...spaceSetting(spec.setting, spec.search?.kind ?? 'grid'), param], value: values },
  ];
  if (spec.search?.grids) return [];
  const { penalisedType } = declared.traits;
  if (penalisedType) {
    const edits = [
      { op: 'set', path: [...spec.setting, 'type'], value: penalisedType } as const,
      ...search(...RESTRAINTS.at(-1)!),
    ];
    return [{ title: `Use ${penalisedType}, and search its penalty`, edits: [...edits, ...ensureFolds(pipeline)] }];
  }
  if (!restraint) return [];
  const [param, values] = restraint;
  const edits = search(
    param,
    param === 'n_neighbors' ? values.filter((count, index) => index === 0 || count < record.rows.train / 2) : values,
  );
  const hasWidth = spec.params.kernel === 'rbf';
  if (hasWidth) edits.push(...search('gamma', RBF_WIDTHS));
  if ('penalty' in spec.givenParams && spec.params.penalty === null)
    edits.push({ op: 'remove', path: [...spec.setting, 'params', 'penalty'] });
  return [
    {
      title: `Search ${joinWords([param, ...(hasWidth ? ['gamma'] : [])])} by cross-validation`,
      edits: [...edits, ...ensureFolds(pipeline)],
    },
  ];
}
