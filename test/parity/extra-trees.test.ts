import { describeParity } from './harness';

describeParity('extra-trees', { seeds: 20 });
