import type { ModelDefinition } from '../model';

export const TREE_MODELS: readonly ModelDefinition[] = [];
