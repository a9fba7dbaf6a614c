import { checkCoefficients } from './coefficients';
import { describeParity } from './harness';

describeParity('linear', { tolerance: 1e-6, check: checkCoefficients });
