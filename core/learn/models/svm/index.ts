import type { ModelDefinition } from '../model';
import { svc } from './svc';
import { svr } from './svr';

export const SVM_MODELS: readonly ModelDefinition[] = [svc, svr];
