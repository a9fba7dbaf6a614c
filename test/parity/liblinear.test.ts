import { describeParity } from './harness';

describeParity('liblinear', { tolerance: 1e-6 });
