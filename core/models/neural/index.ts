import type { ModelDefinition } from '../model';

export const NEURAL_MODELS: readonly ModelDefinition[] = [];
