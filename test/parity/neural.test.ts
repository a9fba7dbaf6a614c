import { expect } from 'vitest';
import { describeParity } from './harness';

describeParity('neural', {
  tolerance: 1e-8,
  check: ({ warnings }, { extra }) => expect(warnings.length).toBe(extra.stoppedShort ? 1 : 0),
});
