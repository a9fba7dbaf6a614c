import { fileURLToPath } from 'node:url';
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadModel } from '../../../core/hosts/api';
import { project } from '../../support/project';

const FIXTURE = fileURLToPath(new URL('../store/fixtures/format-1', import.meta.url));

test('a run of the first release, whose profiles hold only ranges and categories, still warns', async () => {
  const folder = project();
  cpSync(FIXTURE, folder.folder, { recursive: true });
  const warnings = [];
  const model = await loadModel('guided', { store: folder.path('store') });
  const row = { size: 5000, age: 23, town: 'line 7', seat: 'A/31', joined: '2024-08-28', planet: 'Earth' };
  await model.predict([{ ...row, sold: 'yes', grade: 'high', price: 31 }], { onNote: (note) => warnings.push(note) });
  expect(warnings.map(({ code, column }) => [code, column])).toEqual([
    ['outside-range', 'size'],
    ['unseen-categories', 'town'],
    ['unseen-categories', 'seat'],
  ]);
  expect(warnings[1].message).toBe('Column "town" has a category unseen in training in 1 row (row 0): "line 7".');
});
