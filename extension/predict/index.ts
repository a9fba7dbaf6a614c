import type { Services } from '../services';

export function registerPredict(_services: Services): void {}
