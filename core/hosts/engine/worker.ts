// The entry point of a worker thread. Importing a module is what makes its routines known here.
import '../../experiment/training/combiner-routines';
import '../../experiment/training/routines';
import '../../views/predict/routine';
import { servePool } from '../../foundation/threads/serve';
import '../../views/report/importance-routines';
import '../../views/report/routines';

servePool();
