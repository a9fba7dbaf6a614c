import { checkCoefficients } from './coefficients';
import { describeParity } from './harness';

describeParity('generative', { tolerance: 1e-9, check: checkCoefficients });
