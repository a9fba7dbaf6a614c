import type { ModelDefinition } from '../model';

export const BOOSTING_MODELS: readonly ModelDefinition[] = [];
