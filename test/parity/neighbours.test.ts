import { describeParity } from './harness';

describeParity('neighbours');
