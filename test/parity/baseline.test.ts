import { describeParity } from './harness';

describeParity('baseline');
