import { runInNewContext } from 'node:vm';
import { codeOf } from '../../foundation/base/errors';

/** Undefined if `work` takes longer. A script's time limit is the one way to interrupt a regular expression. */
export function timeLimit<Result>(timeout: number, work: () => Result): Result | undefined {
  try {
    return runInNewContext('work()', { work }, { timeout }) as Result;
  } catch (error) {
    if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    return undefined;
  }
}
