import { describe, expect, test } from 'vitest';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { completeAt } from '../../../core/views/language/assist';
import { diagnose } from '../../../core/views/language/diagnose';
import { DATA, project } from './project';

const { write, source, read } = project();
const BASELINE = '"models": [{ "type": "DummyClassifier" }]';
const marked = (text, { range }) => text.slice(range.offset, range.offset + range.length);

test.each([
  ['"trget"', `{ "data": { "path": "people.csv", "trget": "left" }, ${BASELINE} }`],
  ['"peple.csv"', `{ "data": { "path": "peple.csv", "target": "left" }, ${BASELINE} }`],
  ['"lfet"', `{ "data": { "path": "people.csv", "target": "lfet" }, ${BASELINE} }`],
  ['"Yes"', `{ "data": { "path": "people.csv", "target": "left", "positive": "Yes" }, ${BASELINE} }`],
  ['"agee"', `{ ${DATA}, "steps": [{ "type": "Log", "columns": ["agee"] }], ${BASELINE} }`],
  ['"GaussianNB"', `{ ${DATA}, "models": [{ "type": "GaussianNB" }] }`],
  ['"SVC"', `{ ${DATA}, "models": [{ "type": "SVC", "steps": [{ "type": "RandomOverSampler" }] }] }`],
])('%s is marked exactly, and its fix leaves a sound file', async (token, text) => {
  const problems = await diagnose(source(text), read);
  expect(problems.map((problem) => marked(text, problem))).toEqual([token]);
  expect(await diagnose(source(applyJsonEdits(text, problems[0].fix.edits)), read)).toEqual([]);
});

test('a misspelt column stays marked beside a mistake in a model', async () => {
  const text = '{ "data": { "path": "people.csv", "target": "lfet" }, "models": [{ "type": "SVM" }] }';
  expect((await diagnose(source(text), read)).map((problem) => marked(text, problem))).toEqual(['"lfet"', '"SVM"']);
});

test('only faults of JSON itself are left to the JSON editor', async () => {
  const isSyntax = async (text) => (await diagnose(source(text), read))[0].isSyntax;
  expect(await Promise.all(['{ "a" 1 }', '{ "a": 1, "a": 2 }', '', '['.repeat(20_000)].map(isSyntax))).toEqual([
    true,
    true,
    false,
    false,
  ]);
});

test('a fault in the data leads to its line', async () => {
  const file = write('ragged.csv', 'a,b\n1,2\n3,4\n5,6,7\n8,9\n');
  const [problem] = await diagnose(source(`{ "data": { "path": "ragged.csv", "target": "b" }, ${BASELINE} }`), read);
  expect(problem).toMatchObject({ setting: ['data', 'path'], place: { file, line: 4 } });
  expect(problem.message).not.toContain(file);
});

describe('a large file whose third class comes late', () => {
  const rows = Array.from(
    { length: 200_000 },
    (_, i) => `${i % 97},${'x'.repeat(90)},${i > 150_000 ? 'c' : 'ab'[i % 2]}`,
  );
  write('large.csv', `size,padding,kind\n${rows.join('\n')}`);
  const data = '"data": { "path": "large.csv", "target": "kind", "drop": ["padding"] }';

  test('is read only in part, and says so', async () => {
    const text = '{ "data": { "path": "large.csv", "target": "" } }';
    const { choices } = await completeAt(source(text), text.indexOf('""') + 1, read);
    expect(choices[0].about.at(-1)).toBe('In the file’s first 20,000 rows.');
  });

  test('is not blamed for what its first rows lack', async () => {
    const text = `{ ${data}, "models": [{ "type": "SVC", "params": { "class_weight": { "c": 2 } } }] }`;
    expect(await diagnose(source(text), read)).toEqual([]);
    expect(await diagnose(source(`{ ${data}, "split": { "test_size": 50000 }, ${BASELINE} }`), read)).toEqual([]);
  });

  test('still has its steps checked', async () => {
    const text = `{ ${data}, "steps": [{ "type": "Log", "columns": ["sise"] }], ${BASELINE} }`;
    expect((await diagnose(source(text), read)).map(({ fix }) => fix.title)).toEqual(['Change to "size"']);
  });
});
