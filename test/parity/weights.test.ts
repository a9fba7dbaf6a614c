import { describeParity } from './harness';

describeParity('weights', { tolerance: 1e-6 });
