import { expectClose } from '../support/models';
import { describeParity } from './harness';

describeParity('tutorial-models', {
  tolerance: 1e-6,
  check({ model, fitted }, { extra }) {
    if (extra?.alpha) expectClose([model.chosenParams(fitted).alpha / extra.alpha], [1], 1e-9, 'chosen alpha');
  },
});
