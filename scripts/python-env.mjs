// The Python that tests and benchmarks compare against; mlpipe itself needs none. Run this file to print its path.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = join(homedir(), '.cache', 'mlpipe', 'venv');
const INTERPRETER = join(FOLDER, ...(process.platform === 'win32' ? ['Scripts', 'python.exe'] : ['bin', 'python']));
const REQUIREMENTS = fileURLToPath(new URL('../test/parity/requirements.txt', import.meta.url));
const PEERS = ['scikit-learn', 'pandas', 'lightgbm', 'pyarrow', 'openpyxl', 'shap'];
const TOOLS = ['imbalanced-learn', 'onnx', 'onnxruntime', 'dask[distributed]'];

/** Standard output is kept for the path. */
const succeeds = (command, ...args) => spawnSync(command, args, { stdio: ['ignore', 2, 2] }).status === 0;
const install = (...args) =>
  succeeds(INTERPRETER, '-m', 'pip', 'install', '--quiet', '--disable-pip-version-check', ...args);

/**
 * Returns an interpreter: MLPIPE_PYTHON as it is, or else that of a virtual environment, made if need be. It holds the
 * releases that made the parity fixtures or, with `latest`, the current scikit-learn, pandas and LightGBM.
 */
export function ensurePython({ latest = false } = {}) {
  if (process.env.MLPIPE_PYTHON) return process.env.MLPIPE_PYTHON;
  if (!existsSync(INTERPRETER) && !['python3', 'python', 'py'].some((name) => succeeds(name, '-m', 'venv', FOLDER))) {
    throw new Error('No Python could make a virtual environment; install Python 3.11 or later, or set MLPIPE_PYTHON.');
  }
  if (!(latest ? install('--upgrade', ...PEERS) : install('--requirement', REQUIREMENTS, ...PEERS, ...TOOLS))) {
    throw new Error(`pip could not fill ${FOLDER}; see its message above, delete that folder, or set MLPIPE_PYTHON.`);
  }
  return INTERPRETER;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(ensurePython());
