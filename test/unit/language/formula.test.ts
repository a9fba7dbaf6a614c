import { describe, expect, test } from 'vitest';
import { checkPipeline } from '../../../core/experiment/training/check';
import { applyJsonEdits } from '../../../core/foundation/base/json-edits';
import { completeAt, explainAt } from '../../../core/views/language/assist';
import { diagnose } from '../../../core/views/language/diagnose';
import { diagramOf } from '../../../core/views/language/diagram';
import { project } from './project';

const { write, source, read } = project();
const rows = Array.from(
  { length: 40 },
  (_, i) => `${i},${(i * 7) % 11},${['Oslo', 'Rome'][i % 2]},${i % 3 ? 'no' : 'yes'}`,
);
write('homes.csv', ['price,floor area,city,sold', ...rows].join('\n'));

const DATA = '"data": { "path": "homes.csv", "target": "sold" }';
const formula = (text, into) =>
  `{ "type": "Formula", "params": { "into": "${into}", "formula": ${JSON.stringify(text)} } }`;
const file = (text) =>
  `{ ${DATA}, "steps": [${formula('price * 2', 'twice')}, ${formula(text, 'new')}], "models": [{ "type": "DummyClassifier" }] }`;
const at = (ask, marked) => ask(source(file(marked).replace('§', '')), file(marked).indexOf('§'), read);

describe('completion', () => {
  test('offers the columns that earlier steps leave, and not the target, then the functions', async () => {
    const { choices } = await at(completeAt, 'log(§)');
    expect(
      choices
        .slice(0, 4)
        .map(({ inFormula }) => inFormula)
        .sort(),
    ).toEqual(['`floor area`', 'city', 'price', 'twice']);
    expect(choices.slice(4).map(({ kind }) => kind)).not.toContain('column');
    expect(choices.find(({ value }) => value === 'log').kind).toBe('function');
  });

  test.each([
    ['§', ''],
    ['pri§ + 1', 'pri'],
    ['if(city == "Oslo", p§ri, 0)', 'pri'],
    ['`floor a§ + 1', '`floor a'],
    ['1 + `floor§ area`', '`floor area`'],
  ])('in %s replaces %j', async (marked, replaced) => {
    const { cursor } = await at(completeAt, marked);
    expect(file(marked).replace('§', '').slice(cursor.start, cursor.end)).toBe(replaced);
  });

  test.each(['city == "Os§lo"', 'price + 1§'])('offers nothing in %s', async (marked) => {
    expect(await at(completeAt, marked)).toBeUndefined();
  });
});

test('hover explains a column and a function', async () => {
  expect((await at(explainAt, 'log(`floor§ area`)')).choice).toMatchObject({ value: 'floor area', detail: 'numeric' });
  expect((await at(explainAt, 'lo§g(price)')).choice.detail).toMatch(/^log\(/);
});

test.each([
  ['if(city == "Oslo", prise, 0)', 'prise'],
  ['1 + lg(price)', 'lg'],
  ['if(city = "Oslo", 1, 0)', String.raw`city = \"Oslo\"`],
  ['price + log(city)', 'city'],
  ['price + sold', 'sold'],
])('in %s, the editor and check mark %s', async (text, part) => {
  const written = file(text);
  for (const problems of [await diagnose(source(written), read), (await checkPipeline(source(written))).problems])
    expect(problems.map(({ range }) => written.slice(range.offset, range.offset + range.length))).toEqual([part]);
});

test('a misspelt column is corrected wherever it stands', async () => {
  const written = file('floor_area / (floor_area + 1)');
  const [{ fix }] = await diagnose(source(written), read);
  expect(applyJsonEdits(written, fix.edits)).toBe(file('`floor area` / (`floor area` + 1)'));
});

test('the diagram counts a formula’s column, and the fits of leave-one-out on the whole table', async () => {
  const text = file('price + 1').replace('"steps"', '"split": false, "cv": { "kind": "leave-one-out" }, "steps"');
  const { split, branches } = await diagramOf(source(text), read);
  expect(split.details).toEqual(['No test rows', 'Leaves out one row at a time']);
  expect(branches[0].steps.map(({ columns }) => columns)).toEqual([4, 5]);
  expect(branches[0].models[0].details).toEqual(['41 fits']);
});

test('the diagram shows a formula as an equation, and a blend apart from the columns', async () => {
  const models = `{ "name": "A", "type": "DummyClassifier" }, { "name": "B", "type": "DummyClassifier" },
    { "type": "VotingClassifier", "params": { "estimators": ["A", "B"], "voting": "soft" } }`;
  const { branches, combiners } = await diagramOf(
    source(file('price + 1').replace('{ "type": "DummyClassifier" }', models)),
    read,
  );
  expect(branches.map(({ steps }) => steps[1].details)).toEqual([['new = price + 1']]);
  expect(combiners.map(({ details }) => details.slice(0, 2))).toEqual([['From A and B', 'voting = soft']]);
});
