import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolveWritten } from '../../../foundation/base/written-path';

/** `require('./x')`, `from './x'` and `import './x'`. */
const OWN_IMPORT =
  /\b(?:require\s*\(\s*(['"])(\.\.?\/[^'"]*)\1\s*\)|(?:import|export)\b[^;'"`()]*?(['"])(\.\.?\/[^'"]*)\3)/g;
/** The ways in which code learns what its source does not say: packages, files, the clock and chance. */
const OUTSIDE =
  /\b(?:require|import|process|global|globalThis|fetch|crypto|performance|eval|Function|Intl|random|now)\b|\bexport\b[^;(=]*?\bfrom\s*['"]|\bDate\b(?!\s*\(\s*[^\s)]|\.(?:UTC|parse))/;
const COMMENT_LINE = /^\s*(?:\/\/.*|\/\*[^]*?\*\/)/gm;

/**
 * The text of a step's module and of the project's files that it imports. Undefined if one cannot be read, or if it
 * might depend on anything else. It goes by words and errs towards that, which costs only a fit.
 */
export function userSources(folder: string, module: string): string[] | undefined {
  const sources: string[] = [];
  try {
    const files = new Set([resolveWritten(folder, module)]);
    for (const file of files) {
      const source = readFileSync(file, 'utf8');
      sources.push(source);
      if (file.endsWith('.json')) continue;
      const rest = source.replace(COMMENT_LINE, '').replace(OWN_IMPORT, (...match: string[]) => {
        files.add(createRequire(file).resolve(match[2] ?? match[4]));
        return '';
      });
      if (OUTSIDE.test(rest)) return undefined;
    }
  } catch {
    return undefined;
  }
  return sources;
}
