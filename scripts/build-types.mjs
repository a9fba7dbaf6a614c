import { build } from 'esbuild';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';

const SOURCES = ['core/hosts/api/types.ts', 'core/hosts/api/index.ts'];
const OWN_IMPORT = /^(import|export) type .* from '(\.\/types|.*\/metrics\/registry)';\n/gm;

/** Writes dist/api.d.ts. Each source is declared on its own, which takes no type check and so almost no time. */
export async function buildTypes() {
  const { default: ts } = await import('typescript');
  const parts = SOURCES.map((fileName) => {
    const options = { fileName, reportDiagnostics: true };
    const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, 'utf8'), options);
    const [problem] = diagnostics;
    if (problem) throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(problem.messageText, '\n')}`);
    return outputText.replace(OWN_IMPORT, '');
  });
  const declarations = parts.join('').replace('MetricName', await metricUnion());
  if (/ from '|import\(/.test(declarations))
    throw new Error('The API may use only the types in core/hosts/api/types.ts.');
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/api.d.ts', declarations);
}

/** `'accuracy' | 'balanced_accuracy' | …` */
async function metricUnion() {
  const entryPoints = ['core/learn/evaluation/metrics/registry.ts'];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  const { METRIC_NAMES } = await import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
  return METRIC_NAMES.map((name) => `'${name}'`).join(' | ');
}
