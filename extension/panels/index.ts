import type { Services } from '../services';

export function registerPanels(_services: Services): void {}
