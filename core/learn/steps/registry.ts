import { inPython } from '../models/define';
import { dateParts } from './columns/date-parts';
import { kBinsDiscretizer } from './columns/k-bins-discretizer';
import { polynomialFeatures } from './columns/polynomial-features';
import { quantileTransformer } from './columns/quantile-transformer';
import { log, powerTransformer, yeoJohnson } from './columns/skew';
import { splineTransformer } from './columns/spline-transformer';
import { splitColumn } from './columns/split-column';
import { custom } from './custom/custom';
import { combinationEncoder } from './encoders/combination-encoder';
import { oneHotEncoder, ordinalEncoder } from './encoders/position-encoders';
import { countEncoder, targetEncoder } from './encoders/statistic-encoders';
import { dropColumns, dropConstantFeatures, nearZeroVariance, varianceThreshold } from './filters/filters';
import { formula } from './formula/formula';
import { knnImputer, simpleImputer } from './imputers/imputers';
import { pca, truncatedSvd } from './projections/projections';
import { randomOverSampler, randomUnderSampler } from './samplers/random-samplers';
import { smote } from './samplers/smote';
import { maxAbsScaler, minMaxScaler, normalizer, robustScaler, standardScaler } from './scalers/scalers';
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
