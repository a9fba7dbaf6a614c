import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { METRICS } from '../../../core/learn/evaluation/metrics/registry';
import { MODELS } from '../../../core/learn/models/registry';
import { STEPS } from '../../../core/learn/steps/registry';
import { referencePage } from '../../../scripts/reference-page.mjs';

test('docs/reference.md is current', () => {
  const page = readFileSync(new URL('../../../docs/reference.md', import.meta.url), 'utf8').replaceAll('\r\n', '\n');
  expect(page === referencePage({ STEPS, MODELS, METRICS }), 'run node scripts/write-reference.mjs').toBe(true);
});

test.each([...STEPS, ...MODELS].map((item) => [item.type, item]))('%s explains itself', (type, declaration) => {
  expect([...STEPS, ...MODELS].filter((other) => other.type === type)).toHaveLength(1);
  expect(declaration.summary).toMatch(/\. .*\.$/);
  const unexplained = Object.entries(declaration.params()).filter(([, schema]) => !schema.description);
  expect(unexplained.map(([name]) => name)).toEqual([]);
});
