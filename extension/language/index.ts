import type { Services } from '../services';

export function registerLanguage(_services: Services): void {}
