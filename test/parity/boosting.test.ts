import { expect } from 'vitest';
import { treeCount } from '../../core/learn/models/trees/packed-trees';
import { describeParity } from './harness';

describeParity('boosting', {
  check({ fitted }, { extra }) {
    if (extra) expect(treeCount(fitted.trees) / fitted.start.length, 'rounds').toBe(extra.rounds);
  },
});
