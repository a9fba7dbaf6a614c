// The entry point of a worker thread. Importing a module is what makes its tasks known here.
import '../../experiment/training/tasks';
import '../../views/predict/task';
import { servePool } from '../../foundation/threads/serve';
import '../../views/report/importance';
import '../../views/report/tasks';

servePool();
