// What scoring rows needs, without the solver.
export * from './lib/kernel-rows';
