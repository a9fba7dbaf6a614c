import { describeParity } from './harness';

describeParity('trees', { seeds: 20 });
