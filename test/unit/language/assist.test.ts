import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { completeAt, explainAt } from '../../../core/views/language/assist';
import { diagnose } from '../../../core/views/language/diagnose';
import { diagramOf } from '../../../core/views/language/diagram';
import { outlineOf } from '../../../core/views/language/outline';
import { DATA, project } from './project';

const { folder, write, source, read } = project();
const at = (ask, marked) => ask(source(marked.replace('|', '')), marked.indexOf('|'), read);
const offered = async (marked) => (await at(completeAt, marked))?.choices.map(({ value }) => value);
const ALL = ['id', 'age', 'city', 'cabin', 'joined', '__proto__', 'left'];
const SPLIT =
  '{ "type": "SplitColumn", "columns": ["cabin"], "params": { "separator": "/", "into": ["deck", "side"] } }';

describe('columns of the file', () => {
  test.each([
    '{ "data": { "path": "people.csv", "target": "|" } }',
    '{ "data": { "path": "people.csv", "target": | } }',
    '{ "data": { "path": "people.csv", "target": ci|',
    '{ "data": { "target": "|", /* later */ "path": "people.csv", }, }',
    '{ "data": { "path": "people.csv", "types": { "|" } } }',
    '{ "data": { "path": "people.csv", "types": { | } } }',
    '{ "data": { "path": "people.csv", "filter": [{ "column": "|" }] } }',
    `{ ${DATA}, "split": { "group": "|" } }`,
  ])('%s', async (marked) => expect(await offered(marked)).toEqual(ALL));

  test('drop leaves out the target and what it already lists', async () => {
    const marked = '{ "data": { "path": "people.csv", "target": "left", "drop": ["id", |, "joined"] } }';
    expect(await offered(marked)).toEqual(['age', 'city', 'cabin', '__proto__']);
  });

  test('follow data.csv and data.types', async () => {
    const marked = '{ "data": { "path": "people.csv", "csv": { "header": false }, "target": "|" } }';
    expect((await offered(marked))[6]).toBe('column_7');
    const typed = '{ "data": { "path": "people.csv", "types": { "__proto__": "categorical" }, "target": "|" } }';
    expect((await at(completeAt, typed)).choices[5]).toMatchObject({ value: '__proto__', detail: 'categorical' });
  });

  test('replace the whole string, but not the brackets after one that is still open', async () => {
    const replaced = async (marked) => {
      const { start, end } = (await at(completeAt, marked)).cursor;
      return marked.replace('|', '').slice(start, end);
    };
    expect(await replaced('{ "data": { "path": "people.csv", "target": "ci|ty" } }')).toBe('"city"');
    expect(await replaced('{ "data": { "path": "people.csv", "target": "ci| } }')).toBe('"ci');
  });

  test('are not offered in a comment, elsewhere, or without data', async () => {
    expect(await offered('{ "data": { "path": "people.csv", "target": /* | */ "a" } }')).toBeUndefined();
    expect(await offered(`{ ${DATA}, "models": [{ "name": "|" }] }`)).toBeUndefined();
    expect(await offered('{ "data": { "path": "absent.csv", "target": "|" } }')).toEqual([]);
  });
});

describe('columns of a step', () => {
  test('are the features that it can take', async () => {
    expect(await offered(`{ ${DATA}, "steps": [{ "type": "Log", "columns": ["|"] }] }`)).toEqual(['age', '__proto__']);
    expect(await offered(`{ ${DATA}, "steps": [{ "type": "DateParts", "columns": ["|"] }] }`)).toEqual(['joined']);
  });

  test('include those that earlier steps make, and not those that they consume', async () => {
    const steps = `${SPLIT}, { "type": "OneHotEncoder", "columns": ["side"] }`;
    const marked = `{ ${DATA}, "models": [{ "steps": [${steps}, { "type": "DropColumns", "columns": { "except": ["|"] } }] }] }`;
    expect(await offered(marked)).toEqual(['age', 'city', 'deck', 'side_P', 'side_S', 'joined', '__proto__']);
  });

  test('survive a mistake in an earlier step', async () => {
    const marked = `{ ${DATA}, "steps": [{ "type": "Nonsense" }, ${SPLIT}, { "type": "OneHotEncoder", "columns": ["|"] }] }`;
    expect(await offered(marked)).toContain('deck');
  });

  test('SplitColumn’s numeric pieces are among its own', async () => {
    const marked = '{ "steps": [{ "type": "SplitColumn", "params": { "into": ["a", "b"], "numeric": [|] } }] }';
    expect(await offered(marked)).toEqual(['a', 'b']);
  });
});

test('no help runs the user’s own code', async () => {
  const witness = join(folder, 'ran');
  write('step.cjs', `require('node:fs').writeFileSync(${JSON.stringify(witness)}, '');`);
  const marked = `{ ${DATA}, "steps": [{ "type": "Custom", "params": { "module": "step.cjs" } },
    { "type": "Log", "columns": ["a|ge"] }], "models": [{ "type": "GaussianNB" }] }`;
  expect(await offered(marked)).toContain('age');
  for (const ask of [diagnose, diagramOf, outlineOf]) await ask(source(marked.replace('|', '')), read);
  expect(existsSync(witness)).toBe(false);
});

test.each([
  '{ "data": { "path": "people.csv", "target": "left", "positive": "|" } }',
  `{ ${DATA}, "models": [{ "type": "SVC", "params": { "class_weight": { "|" } } }] }`,
  `{ ${DATA}, "models": [{ "type": "SVC", "grid": { "class_weight": [null, { | }] } }] }`,
  `{ ${DATA}, "steps": [{ "type": "SMOTE", "params": { "sampling_strategy": { | } } }] }`,
])('class labels: %s', async (marked) => {
  expect((await at(completeAt, marked)).choices).toMatchObject([
    { value: 'no', detail: '40 rows' },
    { value: 'yes', detail: '20 rows' },
  ]);
});

test('a filter’s value is one of its column’s categories', async () => {
  const marked = '{ "data": { "path": "people.csv", "filter": [{ "column": "city", "op": "==", "value": | }] } }';
  expect(await offered(marked)).toEqual(['Lima', 'Oslo', 'Rome']);
});

test('paths are the tables and folders where typing has reached', async () => {
  write('more/TEST.CSV', 'a\n1');
  write('more/notes.md', '');
  expect(await offered('{ "data": { "path": "|" } }')).toEqual(['people.csv', 'more/', '../']);
  expect(await offered('{ "split": { "path": "more/T|" } }')).toEqual(['more/TEST.CSV']);
});

describe('a search', () => {
  const steps = '"steps": [{ "type": "SimpleImputer", "name": "impute" }, { "type": "Log" }]';

  test.each(['"grid": { "C": [1], | }', '"random": { "space": { "|" } }'])(
    'lists step parameters in %s',
    async (search) => {
      const keys = await offered(`{ ${steps}, "models": [{ "type": "SVC", ${search} }] }`);
      expect(keys).toEqual(expect.arrayContaining(['impute.strategy', 'Log.base']));
      expect(keys.filter((key) => !key.includes('.') || key === 'impute.copy')).toEqual([]);
    },
  );

  test('lists the values that remain for one', async () => {
    const marked = `{ ${steps}, "models": [{ "type": "SVC", "grid": { "impute.strategy": ["mean", |] } }] }`;
    expect(await offered(marked)).toEqual(['median', 'most_frequent', 'constant']);
  });
});

describe('hover', () => {
  test('describes a column of the file', async () => {
    expect((await at(explainAt, '{ "data": { "path": "people.csv", "target": "a|ge" } }')).choice).toMatchObject({
      detail: 'numeric',
      about: ['54 different values, 6 missing of 60.', 'From 21 to 79, mean 50.'],
    });
  });

  test('describes a column as earlier steps leave it', async () => {
    const marked = `{ ${DATA}, "steps": [{ "type": "MinMaxScaler" }, { "type": "Log", "columns": ["a|ge"] }] }`;
    const { about } = (await at(explainAt, marked)).choice;
    expect(about.slice(1)).toEqual([
      expect.stringMatching(/^From 0 to 1,/),
      'As MinMaxScaler leaves it, in 48 training rows.',
    ]);
  });
});

test('no half-typed file makes any help throw', async () => {
  const whole = `{ ${DATA}, "split": { "seed": 1 }, "steps": [${SPLIT}, { "type": "OneHotEncoder", "name": "e" }],
    "models": [{ "type": "SVC", "params": { "C": 1 }, "grid": { "e.drop": ["first"], "degree": { "range": [1, 3] } } }] }`;
  const place = fc.nat(whole.length);
  const typed = fc.constantFrom('', '"', '[', '{', '}', ',', 'null', '[1]', '"__proto__"', '\\');
  await fc.assert(
    fc.asyncProperty(place, fc.nat(25), typed, async (offset, cut, added) => {
      const edited = source(whole.slice(0, offset) + added + whole.slice(offset + cut));
      for (const ask of [completeAt, explainAt]) await ask(edited, offset, read);
      for (const ask of [diagnose, outlineOf]) await ask(edited, read);
      expect((await diagramOf(edited, read)).split.title).toBe('Split');
    }),
    { seed: 3, numRuns: 400 },
  );
});
