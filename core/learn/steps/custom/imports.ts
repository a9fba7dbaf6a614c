import { createHash } from 'node:crypto';
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, sep } from 'node:path';
import { resolveWritten } from '../../../foundation/base/written-path';

/** `require('./x')`, `import('./x')`, `from './x'` and `import './x'`. */
const OWN_IMPORT =
  /\b(?:(?:require|import)\s*\(\s*(['"`])(\.\.?(?:\/[^'"`$]*)?)\1\s*\)|(?:import|export)\b[^;'"`()]*?(['"])(\.\.?\/[^'"]*)\3)/g;
/** The ways in which code learns what its source does not say: packages, files, the clock and chance. */
const OUTSIDE =
  /\b(?:require|import|process|global|globalThis|fetch|crypto|performance|eval|Function|Intl|random|now)\b|\bexport\b[^;(=]*?\bfrom\s*['"]|\bDate\b(?!\s*\(\s*[^\s)]|\.(?:UTC|parse))/;
const COMMENT_LINE = /^\s*(?:\/\/.*|\/\*[^]*?\*\/)/gm;

interface UserCode {
  /** The text of the module and of the project's files that it imports, by their paths from the pipeline's folder. */
  readonly sources: ReadonlyMap<string, string>;
  /** False if a file cannot be read, or if the words in one suggest that it depends on anything else. */
  readonly isSelfContained: boolean;
}

/** Follows a step's imports through the text of its files, without running them. */
export function readUserCode(folder: string, module: string): UserCode {
  const sources = new Map<string, string>();
  let isSelfContained = true;
  const attempt = (work: () => void): void => {
    try {
      work();
    } catch {
      isSelfContained = false;
    }
  };
  const files = new Set([resolveWritten(folder, module)]);
  for (const file of files) {
    attempt(() => {
      const source = readFileSync(file, 'utf8');
      sources.set(relative(realpathSync(folder), realpathSync(file)).replaceAll(sep, '/'), source);
      if (file.endsWith('.json')) return;
      const rest = source.replace(COMMENT_LINE, '').replace(OWN_IMPORT, (...match: string[]) => {
        attempt(() => files.add(createRequire(file).resolve(match[2] ?? match[4])));
        return '';
      });
      if (OUTSIDE.test(rest)) isSelfContained = false;
    });
  }
  return { sources, isSelfContained };
}

/** Git may change a file's line endings on the way to another machine, which is no change to the code. */
export function codeChecksum(source: string): string {
  return createHash('sha256').update(source.replaceAll('\r\n', '\n')).digest('hex');
}
