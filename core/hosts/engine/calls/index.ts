import { EXPLORE_CALLS } from './explore';
import { GUIDE_CALLS } from './guide';
import { LANGUAGE_CALLS } from './language';
import { PREDICT_CALLS } from './predict';
import { REPORT_CALLS } from './report';
import { RUN_CALLS } from './runs';
import { TABLE_CALLS } from './tables';
import { SideThread } from '../side-thread';
import type { TableContext } from '../context';

/** The same calls, answered on a thread of their own. They get a `TableContext` and must have no effects. */
function onSideThread<Calls extends object>(calls: Calls): Calls {
  const thread = new SideThread();
  const forward = (name: string) => (args: unknown, context: TableContext) => thread.call(name, args, context);
  return Object.fromEntries(Object.keys(calls).map((name) => [name, forward(name)])) as Calls;
}

/** Everything the extension can ask of the engine. Each is `async (args, context: CallContext<Event>) => result`. */
export const CALLS = {
  ...TABLE_CALLS,
  ...GUIDE_CALLS,
  ...RUN_CALLS,
  ...REPORT_CALLS,
  // Apart, so that exploring a large table never holds up completion.
  ...onSideThread(LANGUAGE_CALLS),
  ...onSideThread(EXPLORE_CALLS),
  ...PREDICT_CALLS,
};
