import { isDeepStrictEqual } from 'node:util';
import type { TrainedModel } from '../../experiment/record/run';
import type { Vote } from '../../learn/models/combiner';
import { combinerForm } from '../../learn/models/combined/fitted';

/** For a combiner that averages its members or counts their votes. */
export function votingOf({ model, members }: TrainedModel): Vote | undefined {
  return members && combinerForm(model.type).vote?.(model.state);
}

/** The vote of some of its members. */
export function voteAmong(trained: TrainedModel, chosen: readonly number[]): TrainedModel {
  const state = votingOf(trained)!.among(chosen);
  return { ...trained, model: { ...trained.model, state }, members: chosen.map((at) => trained.members![at]) };
}

/** Predicts the same, sooner: members of weight 0 go, and those with equal steps share one list, which is applied once. */
export function streamlined(trained: TrainedModel): TrainedModel {
  const weights = votingOf(trained)?.weights;
  const counted = weights && [...weights.keys()].filter((at) => weights[at] > 0);
  const kept = counted ? voteAmong(trained, counted) : trained;
  const learned = (model: TrainedModel) => model.steps.map(({ setting, ...step }) => step);
  const members = kept.members?.map((member, _, all) => {
    const first = all.find(
      (other) => other === member || isDeepStrictEqual(learned(other.trained), learned(member.trained)),
    )!;
    return { ...member, trained: { ...member.trained, steps: first.trained.steps } };
  });
  return members ? { ...kept, members } : kept;
}
