import type { ModelDefinition } from '../model';

export const NEIGHBOUR_MODELS: readonly ModelDefinition[] = [];
