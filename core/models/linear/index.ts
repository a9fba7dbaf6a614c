import type { ModelDefinition } from '../model';

export const LINEAR_MODELS: readonly ModelDefinition[] = [];
