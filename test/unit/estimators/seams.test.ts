import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MODELS } from '../../../core/learn/models/registry';
import { STEPS } from '../../../core/learn/steps/registry';

// They may name a type that they write into a file, but what they ask of one is a trait.
test.each(['advice', 'guide', 'dataset', 'training'])('%s tells no step or model by its name', (name) => {
  const types = [...MODELS, ...STEPS].map(({ type }) => type).join('|');
  const byName = new RegExp(
    `[=!]== '(${types})'|'(${types})'\\]\\.includes|type\\.(includes|startsWith|endsWith)\\(|\\.test\\([\\w.]*type\\)`,
  );
  const folder = `core/experiment/${name}`;
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.ts'));
  expect(files.filter((file) => byName.test(readFileSync(`${folder}/${file}`, 'utf8')))).toEqual([]);
});
