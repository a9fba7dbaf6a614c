import type { ModelDefinition } from '../model';

export const SVM_MODELS: readonly ModelDefinition[] = [];
