import type { ModelDefinition } from '../model';

export const GENERATIVE_MODELS: readonly ModelDefinition[] = [];
