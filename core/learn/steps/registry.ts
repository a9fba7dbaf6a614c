import { dateParts } from './columns/date-parts';
import { log } from './columns/log';
import { splitColumn } from './columns/split-column';
import { yeoJohnson } from './columns/yeo-johnson';
import { custom } from './custom/custom';
import { oneHotEncoder } from './encoders/one-hot-encoder';
import { ordinalEncoder } from './encoders/ordinal-encoder';
import { dropColumns } from './filters/drop-columns';
import { dropConstantFeatures } from './filters/drop-constant-features';
import { nearZeroVariance } from './filters/near-zero-variance';
import { varianceThreshold } from './filters/variance-threshold';
import { randomOverSampler } from './samplers/random-over-sampler';
import { randomUnderSampler } from './samplers/random-under-sampler';
import { smote } from './samplers/smote';
import { maxAbsScaler } from './scalers/max-abs-scaler';
import { minMaxScaler } from './scalers/min-max-scaler';
import { robustScaler } from './scalers/robust-scaler';
import { standardScaler } from './scalers/standard-scaler';
import { simpleImputer } from './simple-imputer';
import type { StepDefinition } from './step';

export const STEPS: readonly StepDefinition[] = [
  simpleImputer,
  standardScaler,
  minMaxScaler,
  maxAbsScaler,
  robustScaler,
  oneHotEncoder,
  ordinalEncoder,
  log,
  yeoJohnson,
  varianceThreshold,
  dropConstantFeatures,
  nearZeroVariance,
  dropColumns,
  splitColumn,
  dateParts,
  randomUnderSampler,
  randomOverSampler,
  smote,
  custom,
];

export function stepOfType(type: string): StepDefinition {
  const step = STEPS.find((candidate) => candidate.type === type);
  if (!step) throw new Error(`This release of mlpipe has no step named ${type}.`);
  return step;
}
