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

function weigh(
  { estimators, weights }: VotingParams,
  outOfFold: () => OutOfFold,
): Pick<FittedVoting, 'weights' | 'isTuned'> {
  if (weights === 'tune') return { weights: tuneWeights(outOfFold()), isTuned: true };
  return { weights: weights ?? estimators.map(() => 1) };
}

function withMembers(params: VotingParams, kept: readonly number[]): VotingParams | undefined {
  const { weights } = params;
  const fewer = keptMembers(params, kept);
  const narrowed = fewer && { ...fewer, weights: Array.isArray(weights) ? kept.map((at) => weights[at]) : weights };
  return narrowed && !check(narrowed) ? narrowed : undefined;
}

const chosenParams = ({ weights, isTuned }: FittedVoting) => (isTuned ? { weights } : {});

export const VotingClassifier = defineCombiner({
  ...COMBINER_KIND,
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
  learns: (params) => isTuned(params),
  toleratesFailures: (params) => isTuned(params),
  withMembers: (params, kept) => withMembers(params, kept),
  needsProbabilities: ({ voting }) => voting === 'soft',
  givesProbabilities: ({ voting }) => voting === 'soft',
  fit: (params, classes, outOfFold): FittedVoting => ({
    ...weigh(params, outOfFold),
    classes: classes.length,
    countsVotes: params.voting === 'hard',
  }),
  chosenParams,
});

export const VotingRegressor = defineCombiner({
  ...COMBINER_KIND,
  type: 'VotingRegressor',
  task: 'regression',
  summary:
    'Averages the predictions of other models of this file. It does well when its members are about equally good and make different mistakes.',
  params: votingParams,
  check,
  learns: (params) => isTuned(params),
  toleratesFailures: (params) => isTuned(params),
  withMembers: (params, kept) => withMembers(params, kept),
  needsProbabilities: () => false,
  givesProbabilities: () => false,
  fit: (params, _, outOfFold): FittedVoting => ({ ...weigh(params, outOfFold), classes: 0, countsVotes: false }),
  chosenParams,
});
