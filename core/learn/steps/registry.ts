import { inPython } from '../models/define';
import { dateParts } from './columns/date-parts';
import { kBinsDiscretizer } from './columns/k-bins-discretizer';
import { log } from './columns/log';
import { polynomialFeatures } from './columns/polynomial-features';
import { powerTransformer } from './columns/power-transformer';
import { quantileTransformer } from './columns/quantile-transformer';
import { splineTransformer } from './columns/spline-transformer';
import { splitColumn } from './columns/split-column';
import { yeoJohnson } from './columns/yeo-johnson';
import { custom } from './custom/custom';
import { combinationEncoder } from './encoders/combination-encoder';
import { countEncoder } from './encoders/count-encoder';
import { oneHotEncoder } from './encoders/one-hot-encoder';
import { ordinalEncoder } from './encoders/ordinal-encoder';
import { targetEncoder } from './encoders/target-encoder';
import { dropColumns } from './filters/drop-columns';
import { dropConstantFeatures } from './filters/drop-constant-features';
import { nearZeroVariance } from './filters/near-zero-variance';
import { varianceThreshold } from './filters/variance-threshold';
import { formula } from './formula/formula';
import { knnImputer } from './imputers/knn-imputer';
import { simpleImputer } from './imputers/simple-imputer';
import { pca } from './projections/pca';
import { truncatedSvd } from './projections/truncated-svd';
import { randomOverSampler } from './samplers/random-over-sampler';
import { randomUnderSampler } from './samplers/random-under-sampler';
import { smote } from './samplers/smote';
import { maxAbsScaler } from './scalers/max-abs-scaler';
import { minMaxScaler } from './scalers/min-max-scaler';
import { normalizer } from './scalers/normalizer';
import { robustScaler } from './scalers/robust-scaler';
import { standardScaler } from './scalers/standard-scaler';
import { rfe, selectFromModel } from './selectors/by-model';
import { selectKBest } from './selectors/select-k-best';
import type { StepDefinition, StepTraits } from './step';
import { countVectorizer, tfidfVectorizer } from './text/vectorizers';

export const STEPS: readonly StepDefinition[] = [
  ...inPython('sklearn.impute', simpleImputer, knnImputer),
  ...inPython('sklearn.preprocessing', standardScaler, minMaxScaler, maxAbsScaler, robustScaler, normalizer),
  ...inPython('sklearn.preprocessing', oneHotEncoder, ordinalEncoder, targetEncoder),
  countEncoder,
  combinationEncoder,
  ...inPython('sklearn.feature_extraction.text', tfidfVectorizer, countVectorizer),
  log,
  yeoJohnson,
  ...inPython('sklearn.preprocessing', powerTransformer, quantileTransformer, kBinsDiscretizer),
  ...inPython('sklearn.preprocessing', splineTransformer, polynomialFeatures),
  formula,
  ...inPython('sklearn.decomposition', pca, truncatedSvd),
  ...inPython('sklearn.feature_selection', varianceThreshold),
  dropConstantFeatures,
  nearZeroVariance,
  ...inPython('sklearn.feature_selection', selectKBest, selectFromModel, rfe),
  dropColumns,
  splitColumn,
  dateParts,
  ...inPython('imblearn.under_sampling', randomUnderSampler),
  ...inPython('imblearn.over_sampling', randomOverSampler, smote),
  custom,
];

export function stepOfType(type: string): StepDefinition {
  const step = STEPS.find((candidate) => candidate.type === type);
  if (!step) throw new Error(`This release of mlpipe has no step named ${type}.`);
  return step;
}

/** Empty for a type that is not known, as in a file that is being typed. */
export function traitsOfStep({ type }: { readonly type: string }): StepTraits {
  return STEPS.find((step) => step.type === type)?.traits ?? {};
}
