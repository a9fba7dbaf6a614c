import type { ModelDefinition } from '../model';
import { BaggingClassifier, BaggingRegressor } from './bagging';
import { DecisionTreeClassifier, DecisionTreeRegressor } from './decision-tree';
import { ExtraTreesClassifier, ExtraTreesRegressor } from './extra-trees';
import { RandomForestClassifier, RandomForestRegressor } from './random-forest';

export const TREE_MODELS: readonly ModelDefinition[] = [
  DecisionTreeClassifier,
  DecisionTreeRegressor,
  BaggingClassifier,
  BaggingRegressor,
  RandomForestClassifier,
  RandomForestRegressor,
  ExtraTreesClassifier,
  ExtraTreesRegressor,
];
