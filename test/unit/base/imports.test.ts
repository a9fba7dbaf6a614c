import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

function importsOf(file: string): string[] {
  return [...readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)';$/gm)]
    .flatMap(([, path]) => [`${path}.ts`, `${path}/index.ts`])
    .map((path) => join(dirname(file), path))
    .filter(existsSync);
}

// The linter's rule against cycles passes over imports of types.
test('no modules import each other, even for types', () => {
  const cycles: string[] = [];
  const seen = new Set<string>();
  const visit = (file: string, trail: string[]): void => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const imported of importsOf(file)) visit(imported, [...trail, file]);
  };
  for (const root of ['core', 'extension', 'webview']) {
    for (const name of readdirSync(root, { recursive: true, encoding: 'utf8' }))
      if (name.endsWith('.ts')) visit(join(root, name), []);
  }
  expect(importsOf('core/hosts/cli/main.ts')).toContain(join('core/hosts/cli/commands/index.ts'));
  expect(cycles).toEqual([]);
});
