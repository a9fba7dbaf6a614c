import { describeParity } from './harness';

describeParity('own-parameters');
