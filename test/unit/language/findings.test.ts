import { expect, test } from 'vitest';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { standingFindings } from '../../../core/views/language/findings';

const knn = { name: 'KNN', type: 'KNeighborsClassifier', grid: { n_neighbors: [1, 3] } };
const file = { data: { path: 'a.csv', target: 'y' }, models: [{ type: 'GaussianNB' }, knn] };
const textOf = (value) => JSON.stringify(value, null, 2);
const finding = (code, rest) => ({
  code,
  severity: 'warning',
  handled: false,
  columns: [],
  models: [],
  fixes: [],
  ...rest,
});
const fixOf = (...edits) => [{ title: 'Fix', edits }];
const dropping = (code, column) =>
  finding(code, {
    columns: [column],
    setting: ['data'],
    fixes: fixOf({ op: 'set', path: ['data', 'drop'], value: [column] }),
  });

const grid = ['models', 1, 'grid', 'n_neighbors'];
const advice = [
  dropping('leakage', 'alive'),
  dropping('id-column', 'row'),
  finding('search-edge', { models: ['KNN'], setting: grid, fixes: fixOf({ op: 'set', path: grid, value: [1, 3, 9] }) }),
  finding('imbalance', { handled: true, setting: ['data', 'target'] }),
  finding('test-reuse'),
];
const standing = (now) => standingFindings({ text: textOf(file), advice }, typeof now === 'string' ? now : textOf(now));
const codes = (now) => standing(now).map(({ code }) => code);

test('only unhandled findings that point at a line are shown', () => {
  expect(codes(file)).toEqual(['leakage', 'id-column', 'search-edge']);
});

test('a fix or a mute clears its own finding and no other', () => {
  for (const { code, fixes, mute } of standing(file)) {
    const others = codes(file).filter((other) => other !== code);
    for (const { edits } of [fixes[0], mute]) expect(codes(applyJsonEdits(textOf(file), edits))).toEqual(others);
  }
});

test('fixes applied one after another keep each other’s work', () => {
  let text = textOf(file);
  for (let round = 0; round < 3; round++) text = applyJsonEdits(text, standing(text)[0].fixes[0].edits);
  expect(JSON.parse(text).data.drop).toEqual(['alive', 'row']);
  expect(codes(text)).toEqual([]);
});

test('a finding and its fix follow a model that has moved', () => {
  const text = textOf({ ...file, models: [{ type: 'SVC' }, { type: 'GaussianNB' }, knn] });
  const { range, fixes } = standing(text).at(-1);
  expect(text.slice(range.offset, range.offset + range.length)).toBe('"n_neighbors"');
  expect(JSON.parse(applyJsonEdits(text, fixes[0].edits)).models[2].grid.n_neighbors).toEqual([1, 3, 9]);
});

test('a finding goes when the user deals with it in their own way', () => {
  expect(codes({ ...file, data: { ...file.data, id: 'row' } })).toEqual(['leakage', 'search-edge']);
  expect(codes({ ...file, models: [{ ...knn, grid: { n_neighbors: [50] } }] })).toEqual(['leakage', 'id-column']);
  expect(codes({ ...file, models: [file.models[0]] })).toEqual(['leakage', 'id-column']);
  expect(codes({ ...file, data: { ...file.data, target: 'z' } })).toEqual([]);
});

test('comments and layout change nothing', () => {
  expect(codes(`// A note\n${JSON.stringify({ models: file.models, data: file.data })}`)).toEqual(codes(file));
});
