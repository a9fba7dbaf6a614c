// The form of each step's state. This file and all that it imports can be bundled without any fitting.
// Samplers do nothing to rows being scored, and Custom is the user's own code, so they have none.
import { binsForm, logForm, polynomialForm, powerForm, quantileForm, yeoJohnsonForm } from './columns/fitted';
import { datePartsForm, splitForm } from './columns/fitted-parts';
import { splineForm } from './columns/fitted-splines';
import { combinationForm, countEncoderForm, oneHotForm, ordinalForm, targetEncoderForm } from './encoders/fitted';
import { dropForm, filterForm } from './filters/fitted';
import { formulaForm } from './formula/fitted';
import { imputerForm, knnImputerForm } from './imputers/fitted';
import { projectionForm } from './projections/fitted';
import { maxAbsForm, minMaxForm, normalizerForm, scalingForm } from './scalers/fitted';
import { selectorForm } from './selectors/fitted';
import type { ColumnForm, TableForm } from './step';
import { vectorizerForm } from './text/fitted';

export const COLUMN_FORMS = {
  SimpleImputer: imputerForm,
  StandardScaler: scalingForm,
  RobustScaler: scalingForm,
  MinMaxScaler: minMaxForm,
  MaxAbsScaler: maxAbsForm,
  OneHotEncoder: oneHotForm,
  OrdinalEncoder: ordinalForm,
  TargetEncoder: targetEncoderForm,
  CountEncoder: countEncoderForm,
  TfidfVectorizer: vectorizerForm,
  CountVectorizer: vectorizerForm,
  Log: logForm,
  YeoJohnson: yeoJohnsonForm,
  PowerTransformer: powerForm,
  QuantileTransformer: quantileForm,
  KBinsDiscretizer: binsForm,
  SplineTransformer: splineForm,
  VarianceThreshold: filterForm,
  DropConstantFeatures: filterForm,
  NearZeroVariance: filterForm,
  DropColumns: dropForm,
  SplitColumn: splitForm,
  DateParts: datePartsForm,
};

export const TABLE_FORMS = {
  KNNImputer: knnImputerForm,
  Normalizer: normalizerForm,
  CombinationEncoder: combinationForm,
  PolynomialFeatures: polynomialForm,
  Formula: formulaForm,
  PCA: projectionForm,
  TruncatedSVD: projectionForm,
  SelectKBest: selectorForm,
  SelectFromModel: selectorForm,
  RFE: selectorForm,
};

export const COLUMN_FORM_OF: ReadonlyMap<string, ColumnForm> = new Map(Object.entries(COLUMN_FORMS));
export const TABLE_FORM_OF: ReadonlyMap<string, TableForm> = new Map(Object.entries(TABLE_FORMS));
