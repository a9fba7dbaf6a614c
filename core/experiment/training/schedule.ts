import { CancelledError, InputError } from '../../foundation/base/errors';
import { quote, quoteList } from '../../foundation/base/text';
import { combinerOfType } from '../../learn/models/registry';
import { memberNames } from '../pipeline/members';
import type { ModelSpec } from '../pipeline/pipeline';
import type { ModelResult } from '../record/record';
import type { RunResources } from './fitters';
import { trainModel, unfinished, waitingResult, type ModelOutcome } from './train-model';

/** A blend of fewer is no blend. */
const LEAST_MEMBERS = 2;

/** Trains a run's models, each combiner once its members have ended, and holds what came of each. */
export class Schedule {
  private readonly outcomes = new Map<string, ModelOutcome>();
  private readonly begun = new Map<string, Promise<ModelOutcome>>();
  /** Combiners that did without some of their members. */
  private readonly reduced = new Map<string, ModelSpec>();

  constructor(
    private readonly specs: readonly ModelSpec[],
    private readonly onEnd: (model: ModelSpec) => void,
  ) {}

  outcomeOf(name: string): ModelOutcome | undefined {
    return this.outcomes.get(name);
  }

  /** Tasks are queued model by model, so the first that has not ended is the one at work. */
  resultOf(spec: ModelSpec): ModelResult {
    const atWork = this.specs.find(({ name }) => !this.outcomes.has(name));
    return (
      this.outcomes.get(spec.name)?.result ?? { ...waitingResult(spec), ...(spec === atWork && { status: 'running' }) }
    );
  }

  asTrained(spec: ModelSpec): ModelSpec {
    return this.reduced.get(spec.name) ?? spec;
  }

  /** Trains a model, unless it has been begun. A failure or a cancellation is part of the outcome. */
  train(spec: ModelSpec, resourcesOf: (model: ModelSpec) => RunResources): Promise<ModelOutcome> {
    const run = async (): Promise<ModelOutcome> => {
      const members = this.membersOf(spec).map((member) => this.train(member, resourcesOf));
      const outcome = await this.fit(spec, members.length ? await Promise.all(members) : [], resourcesOf(spec));
      this.outcomes.set(spec.name, outcome);
      this.onEnd(spec);
      return outcome;
    };
    if (!this.begun.has(spec.name)) this.begun.set(spec.name, run());
    return this.begun.get(spec.name)!;
  }

  /** After a cancellation, makes ready to train again the combiners that have enough finished members. */
  reopenCombiners(): ModelSpec[] {
    const hasFinished = ({ name }: ModelSpec): boolean => this.outcomes.get(name)?.result.status === 'ok';
    const reopened = this.specs.filter((spec) => {
      const members = this.membersOf(spec);
      if (members.length === 0 || this.outcomes.get(spec.name)?.result.status !== 'cancelled') return false;
      return members.every(hasFinished) || withMembers(spec, members.map(hasFinished));
    });
    for (const { name } of reopened) {
      this.begun.delete(name);
      this.outcomes.delete(name);
    }
    return reopened;
  }

  private membersOf(spec: ModelSpec): ModelSpec[] {
    return memberNames(spec).map((name) => this.specs.find((other) => other.name === name)!);
  }

  private async fit(spec: ModelSpec, members: readonly ModelOutcome[], resources: RunResources): Promise<ModelOutcome> {
    const isMember = this.specs.some((other) => memberNames(other).includes(spec.name));
    const finished = members.map(({ result }) => result.status === 'ok');
    if (finished.every(Boolean)) return trainModel(resources, spec, { members, isMember });

    const failed = members.find(({ result }) => result.status === 'failed')?.result.name;
    const mayDoWithout = failed === undefined || combinerOfType(spec.type)!.toleratesFailures?.(spec.params);
    const reduced = mayDoWithout ? withMembers(spec, finished) : undefined;
    if (!reduced) {
      const fault = failed && new InputError(`Its member ${quote(failed)} failed; mend that model, or leave it out.`);
      return unfinished(spec, fault || new CancelledError());
    }
    const outcome = await trainModel(resources, reduced, {
      members: members.filter((_, at) => finished[at]),
      isMember,
    });
    if (outcome.result.status !== 'ok') return outcome;
    this.reduced.set(spec.name, reduced);
    const absent = memberNames(spec).filter((_, at) => !finished[at]);
    const { best_params, warnings } = outcome.result;
    const result = {
      ...outcome.result,
      best_params: { ...changedParams(spec, reduced), ...best_params },
      warnings: [`It is built without ${quoteList(absent, 6)}, which did not finish.`, ...warnings],
    };
    return { ...outcome, result };
  }
}

/** A searched combiner cannot lose members, since its candidates may hold a weight for each. */
function withMembers(spec: ModelSpec, finished: readonly boolean[]): ModelSpec | undefined {
  const kept = [...finished.keys()].filter((at) => finished[at]);
  if (spec.search || kept.length < LEAST_MEMBERS) return undefined;
  const params = combinerOfType(spec.type)!.withMembers?.(spec.params, kept);
  const reduced = params && { ...spec, params };
  return reduced && { ...reduced, givenParams: { ...spec.givenParams, ...changedParams(spec, reduced) } };
}

function changedParams({ params: before }: ModelSpec, { params }: ModelSpec): ModelSpec['params'] {
  const changed = Object.entries(params).filter(
    ([key, value]) => JSON.stringify(value) !== JSON.stringify(before[key]),
  );
  return Object.fromEntries(changed);
}
