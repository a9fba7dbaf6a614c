// The entry point of a worker thread. Importing a module is what makes its tasks known here.
import '../experiment/tasks';
import '../predict/task';
import { servePool } from '../parallel/serve';
import '../report/importance';
import '../report/tasks';

servePool();
