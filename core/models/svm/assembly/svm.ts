export * from './lib/kernel-rows';
export * from './lib/working-set';
