import * as z from 'zod';
import type { ParamProblem, ParamsOf } from '../../../foundation/base/params';
import { countOf } from '../../../foundation/base/text';
import { sum } from '../../../foundation/numeric/summary';
import type { OutOfFold } from '../combiner';
import { ignoredParams, noEffect } from '../common-params';
import { defineCombiner } from '../define';
import { tuneWeights } from './blend-weights';
import { COMBINER_KIND, keptMembers, memberList } from './common';
import type { FittedVoting } from './fitted';

const votingParams = () => ({
  estimators: memberList(),
  weights: z
    .union([z.array(z.number().min(0)), z.literal('tune')])
    .nullable()
    .default(null)
    .describe(
      'How much each member counts, in their order; null means equally. "tune" makes a blend: it picks the weights from out-of-fold predictions.',
    ),
  ...ignoredParams(),
});
type VotingParams = ParamsOf<ReturnType<typeof votingParams>>;

function check({ estimators, weights }: VotingParams): ParamProblem | undefined {
  if (weights === 'tune') return undefined;
  if (weights && weights.length !== estimators.length) {
    const message = `There are ${countOf(estimators.length, 'member')} but ${countOf(weights.length, 'weight')}; give one for each.`;
    return { param: 'weights', message };
  }
  return weights && sum(weights) === 0 ? { param: 'weights', message: 'The weights are all 0; raise one.' } : undefined;
}

const isTuned = ({ weights }: Pick<VotingParams, 'weights'>): boolean => weights === 'tune';

function withMembers(params: VotingParams, kept: readonly number[]): VotingParams | undefined {
  const { weights } = params;
  const fewer = keptMembers(params, kept);
  const narrowed = fewer && { ...fewer, weights: Array.isArray(weights) ? kept.map((at) => weights[at]) : weights };
  return narrowed && !check(narrowed) ? narrowed : undefined;
}

const common = {
  ...COMBINER_KIND,
  learns: isTuned,
  toleratesFailures: isTuned,
  withMembers,
  fit(
    { estimators, weights, voting }: VotingParams & { voting?: string },
    classes: readonly string[],
    outOfFold: () => OutOfFold,
  ): FittedVoting {
    const kind = { classes: classes.length, countsVotes: voting === 'hard' };
    if (weights === 'tune') return { weights: tuneWeights(outOfFold()), isTuned: true, ...kind };
    return { weights: weights ?? estimators.map(() => 1), ...kind };
  },
  chosenParams: ({ weights, isTuned }: FittedVoting) => (isTuned ? { weights } : {}),
};

export const VotingClassifier = defineCombiner({
  ...common,
  type: 'VotingClassifier',
  task: 'classification',
  summary:
    'Lets other models of this file vote, or averages their probabilities. It does well when its members are about equally good and make different mistakes.',
  params: () => ({
    ...votingParams(),
    voting: z
      .enum(['hard', 'soft'])
      .default('hard')
      .describe(
        '"hard" counts each member’s predicted class, and gives no probabilities; "soft" averages probabilities.',
      ),
    flatten_transform: noEffect(z.boolean()),
  }),
  check: (params) =>
    isTuned(params) && params.voting === 'hard'
      ? { param: 'weights', message: 'Weights are tuned on probabilities; set "voting" to "soft".' }
      : check(params),
  needsProbabilities: ({ voting }) => voting === 'soft',
  givesProbabilities: ({ voting }) => voting === 'soft',
});

export const VotingRegressor = defineCombiner({
  ...common,
  type: 'VotingRegressor',
  task: 'regression',
  summary:
    'Averages the predictions of other models of this file. It does well when its members are about equally good and make different mistakes.',
  params: votingParams,
  check,
});
