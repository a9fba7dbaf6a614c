import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { expect, test } from 'vitest';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { locateSetting, readableJson } from '../../../core/foundation/base/json-text';

const edit = (text, op, path, value) => applyJsonEdits(text, [{ op, path, value, key: value }]);

test.each([
  ['a value in place', '{ "a": 1,   "b": 2 } // end', 'set', ['b'], 3, '{ "a": 1,   "b": 3 } // end'],
  [
    'a key on the same line',
    '{ "m": { "type": "SVC" } }',
    'set',
    ['m', 'params', 'C'],
    10,
    '{ "m": { "type": "SVC", "params": { "C": 10 } } }',
  ],
  ['a key below a comment', '{\n\t"a": 1 // why\n}', 'set', ['b'], [2], '{\n\t"a": 1, // why\n\t"b": [2]\n}'],
  [
    'a key after a trailing comma, with CRLF',
    '{\r\n  "a": 1,\r\n}',
    'set',
    ['b'],
    2,
    '{\r\n  "a": 1,\r\n  "b": 2,\r\n}',
  ],
  ['a key in an empty object', '{ "a": {} }', 'set', ['a', 'b'], 1, '{ "a": { "b": 1 } }'],
  ['an object over false', '{ "cv": false }', 'set', ['cv', 'folds'], 3, '{ "cv": { "folds": 3 } }'],
  ['an item at the end', '{ "a": ["x"] }', 'insert', ['a', -1], 'y', '{ "a": ["x", "y"] }'],
  ['an item in a list that is absent', '{ "a": 1 }', 'insert', ['b', -1], 'y', '{ "a": 1, "b": ["y"] }'],
  ['an item at the start', '{ "a": [\n    1\n] }', 'insert', ['a', 0], 0, '{ "a": [\n    0,\n    1\n] }'],
  ['the first key away', '{ "a": 1, "b": 2 }', 'remove', ['a'], undefined, '{ "b": 2 }'],
  ['the last key away', '{ "a": 1, "b": 2 }', 'remove', ['b'], undefined, '{ "a": 1 }'],
  ['the last line away', '{\n  "a": 1, // kept\n  "b": 2\n}', 'remove', ['b'], undefined, '{\n  "a": 1 // kept\n}'],
  ['nothing away', '{ "a": 1 }', 'remove', ['b', 'c'], undefined, '{ "a": 1 }'],
  ['a new name', '{ "mdels": [ 1 ] }', 'rename', ['mdels'], 'models', '{ "models": [ 1 ] }'],
])('edits %s', (_, before, op, path, value, after) => {
  expect(edit(before, op, path, value)).toBe(after);
});

test('any edit of any layout gives the value that the same change to the object gives', () => {
  const key = fc.constantFrom('a', 'b', 'c', 'd"é');
  const object = fc.dictionary(key, fc.dictionary(key, fc.oneof(fc.integer(), fc.array(fc.string()))), {
    noNullPrototype: true,
  });
  const layouts = [
    (value) => JSON.stringify(value),
    (value) => JSON.stringify(value, null, '\t').replaceAll('\n', ' // note\n'),
    (value) => readableJson(value, '', '  ', 200),
  ];
  fc.assert(
    fc.property(object, key, key, fc.constantFrom(...layouts), fc.boolean(), (value, outer, inner, layOut, removes) => {
      const expected = structuredClone(value);
      if (removes) delete expected[outer]?.[inner];
      else (expected[outer] ??= {})[inner] = 'new';
      const errors = [];
      expect(parse(edit(layOut(value), removes ? 'remove' : 'set', [outer, inner], 'new'), errors)).toEqual(expected);
      expect(errors).toEqual([]);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test('locates a value, a key, and the holder of what is absent', () => {
  const text = '{\r\n  "data": {\r\n    "path": "a.csv"\r\n  }\r\n}';
  expect(locateSetting(text, ['data', 'path'])).toMatchObject({ line: 3, column: 13, length: 7 });
  expect(locateSetting(text, ['data', 'path'], 'key')).toMatchObject({ line: 3, column: 5, length: 6 });
  expect(locateSetting(text, ['data', 'target'])).toMatchObject({ line: 2, column: 3, length: 6 });
});
