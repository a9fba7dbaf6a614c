import type { Services } from '../services';

export function registerExplore(_services: Services): void {}
