import type { ModelDefinition } from '../model';

export const BASELINE_MODELS: readonly ModelDefinition[] = [];
