import { EXPLORE_CALLS } from './explore';
import { GUIDE_CALLS } from './guide';
import { LANGUAGE_CALLS } from './language';
import { PREDICT_CALLS } from './predict';
import { REPORT_CALLS } from './report';
import { RUN_CALLS } from './runs';

/** Everything the extension can ask of the engine. Each is `async (args, context: CallContext<Event>) => result`. */
export const CALLS = {
  ...GUIDE_CALLS,
  ...RUN_CALLS,
  ...REPORT_CALLS,
  ...LANGUAGE_CALLS,
  ...EXPLORE_CALLS,
  ...PREDICT_CALLS,
};
