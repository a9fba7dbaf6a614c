import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';
import { applyQuickFix, completions, edit, hover, problems, suggest, suggestion } from './editing-moves';

const FILE = 'homes.mlpipe.json';
const DATA = '"data": { "path": "homes.csv", "target": "price" }';

function writeProject({ workspace }: Editor): void {
  const rows = Array.from({ length: 60 }, (_, i) => `${40 + i},${1 + (i % 4)},${1000.5 + 30 * i + (i % 7)}`);
  workspace.write('homes.csv', ['floor area,rooms,price', ...rows].join('\n'));
  workspace.write(FILE, '{}');
}

const untilText = (editor: Editor, text: string) => until(async () => (await editor.textOf(FILE)).includes(text));
const untilMarked = (editor: Editor, text: string) =>
  until(async () => (await problems(editor, FILE)).some(({ marked }) => marked === text));

test('a formula completes its columns and functions, and marks and mends a slip', async (editor) => {
  writeProject(editor);
  const around = (formula: string) =>
    `{\n  ${DATA},\n  "steps": [\n    { "type": "Formula", "params": { "into": "space", "formula": "${formula}" } }\n  ],\n  "models": [{ "type": "Ridge" }]\n}`;
  await edit(editor, FILE, around('|'));
  await (await suggest(editor, 'floor area')).waitFor();
  await editor.page.keyboard.type('sqr');
  await suggestion(editor, 'sqrt').click();
  await editor.page.keyboard.type('`fl');
  await suggestion(editor, 'floor area').click();
  await editor.page.keyboard.type(' / roo');
  await suggestion(editor, 'rooms').waitFor();
  await suggestion(editor, 'rooms').click();
  await untilText(editor, '"sqrt(`floor area` / rooms)"');

  await edit(editor, FILE, around('1 + ro|oms'));
  await hover(editor, /numeric[^]*4 different values/);
  await edit(editor, FILE, around('1 + ro|ms'));
  await untilMarked(editor, 'roms');
  await applyQuickFix(editor, 'Change to "rooms"');
  await untilText(editor, '"1 + rooms"');
});

test('a tutorial’s booster becomes histogram boosting', async (editor) => {
  writeProject(editor);
  await edit(
    editor,
    FILE,
    `{\n  ${DATA},\n  "models": [\n    { "type": "LGBM|Regressor", "params": { "n_estimators": 30, "subsample": 0.8 } }\n  ]\n}`,
  );
  await untilMarked(editor, '"LGBMRegressor"');
  await hover(editor, /histogram boosting/);
  await applyQuickFix(editor, 'Change to HistGradientBoostingRegressor');
  await untilText(editor, '"max_iter": 30');
  await until(async () => (await problems(editor, FILE)).length === 0);
});

test('the schema reaches scorers, a list of grids and a step’s own model', async (editor) => {
  writeProject(editor);
  for (const [marked, wanted, unwanted] of [
    ['{ "metrics": [|] }', '"neg_mean_squared_error"', '"mean_squared_error"'],
    ['{ "models": [{ "type": "SVC", "grid": [{ | }] }] }', 'kernel', 'alpha'],
    ['{ "models": [{ "type": "SVC", "tie_break": | }] }', '"f1_macro"', '"f1_score"'],
    ['{ "steps": [{ "type": "RFE", "params": { "estimator": { "type": | } } }] }', '"Ridge"', '"VotingRegressor"'],
    ['{ "steps": [{ "type": "RFE", "params": { "estimator": { "type": "Ridge", "params": { | } } } }] }', 'alpha', 'C'],
  ]) {
    await edit(editor, FILE, marked);
    const labels = await until(async () => {
      const offered = await completions(editor);
      return offered.includes(wanted) && offered;
    });
    assert.ok(!labels.includes(unwanted), `${marked} offers ${unwanted}`);
  }
});
