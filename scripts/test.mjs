// The rest of `npm test`, once dist/ is built. The linter is slow and uses one core, so it runs beside all the rest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { npmCommand, ROOT } from './processes.mjs';

async function passes(script) {
  const [status] = await once(spawn(...npmCommand(['run', script]), { cwd: ROOT, stdio: 'inherit' }), 'close');
  if (status !== 0) process.exitCode = 1;
  return status === 0;
}

const linting = passes('lint');
if (await passes('typecheck')) await passes('test:unit');
if (!(await linting)) console.error('The linter found mistakes; they are listed above.');
