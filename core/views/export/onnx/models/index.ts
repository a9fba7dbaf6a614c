// A model that declares coefficients or trees is written from those. Any other form needs a writer listed here.
import type { ModelForm } from '../../../../learn/models/model';
import type { ModelWriter, Features, Outputs } from './outputs';
import { guessForm, constantForm } from '../../../../learn/models/baseline/fitted';
import { writeDummyClassifier, writeDummyRegressor } from './baseline';
import { bernoulliForm, quadraticForm, gaussianForm } from '../../../../learn/models/generative/fitted';
import { writeBernoulliNB, writeLinear } from './linear';
import { writeQda, writeGaussianNB } from './generative';
import { neighboursForm } from '../../../../learn/models/neighbours/fitted';
import { writeNeighbours } from './neighbours';
import { svcForm, svrForm } from '../../../../learn/models/svm/fitted';
import { writeSvc, writeSvr } from './svm';
import { medianOfTreesForm } from '../../../../learn/models/adaboost/fitted';
import { writeMedianOfTrees, writeTrees } from './trees';
import { networkForm } from '../../../../learn/models/neural/fitted';
import { writeNetwork } from './network';
import { Graph } from '../graph';
import { type FittedModel, treesIn, coefficientsIn } from '../../../../learn/models/fitted-model';
import { estimatorForm } from '../../../../learn/models/forms';
import { InputError } from '../../../../foundation/base/errors';

const writes = <Fitted>(form: ModelForm<Fitted>, writer: ModelWriter<Fitted>) =>
  [form as ModelForm, writer as ModelWriter<unknown>] as const;

const OWN_WRITERS = new Map([
  writes(guessForm, writeDummyClassifier),
  writes(constantForm, writeDummyRegressor),
  writes(bernoulliForm, writeBernoulliNB),
  writes(quadraticForm, writeQda),
  writes(gaussianForm, writeGaussianNB),
  writes(neighboursForm, writeNeighbours),
  writes(svcForm, writeSvc),
  writes(svrForm, writeSvr),
  writes(medianOfTreesForm, writeMedianOfTrees),
  writes(networkForm, writeNetwork),
]);

export function writeEstimator(graph: Graph, model: FittedModel, features: Features): Outputs {
  const write = OWN_WRITERS.get(estimatorForm(model.type));
  if (write) return write(graph, model.state, features);
  const trees = treesIn(model);
  if (trees) return writeTrees(graph, trees, features);
  const coefficients = coefficientsIn(model);
  return coefficients ? writeLinear(graph, coefficients, features) : refuseModel(model);
}

export function refuseModel({ type }: FittedModel): never {
  throw new InputError(`${type} cannot be expressed in ONNX; export another model, or predict with mlpipe.`);
}
