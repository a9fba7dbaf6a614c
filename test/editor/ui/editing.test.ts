import assert from 'node:assert/strict';
import { test, until, type Editor } from '../harness/ui';
import {
  applyQuickFix,
  completions,
  edit,
  HOSTILE,
  hostileTable,
  hover,
  problems,
  suggest,
  suggestion,
} from './editing-moves';

const FILE = 'first-comparison.mlpipe.json';
const DATA = '"data": { "path": "customers.csv", "target": "churned", "task": "classification", "id": "customer_id" }';
const BASELINE = '"models": [{ "type": "DummyClassifier" }]';

async function offered(editor: Editor, marked: string): Promise<string[]> {
  await edit(editor, FILE, marked);
  const labels = await completions(editor);
  assert.deepEqual(labels, [...new Set(labels)], 'Each is offered once.');
  return labels;
}

function assertOffers(labels: string[], wanted: string[], unwanted: string[] = []): void {
  assert.deepEqual(
    [...wanted, ...unwanted].filter((label) => labels.includes(label)),
    wanted,
    labels.join(' '),
  );
}

const untilText = (editor: Editor, text: string, file = FILE) =>
  until(async () => (await editor.textOf(file)).includes(text));

test('completion narrows by the type of model or step', async (editor) => {
  await until(async () => assertOffers(await offered(editor, '{ | }'), ['data', 'models', 'advice']) ?? true);
  const inModel = (type: string, inside: string) =>
    offered(editor, `{ ${DATA}, "models": [{ "type": "${type}", ${inside} }] }`);
  assertOffers(await inModel('SVC', '|'), ['params', 'grid', 'random', 'steps', 'name']);
  assertOffers(await inModel('SVC', '"params": { | }'), ['C', 'kernel'], ['n_neighbors']);
  assertOffers(await inModel('SVC', '"params": { "C": -1, "kernel": | }'), ['"rbf"', '"poly"']);
  assertOffers(await inModel('SVC', '"grid": { "kernel": [|] }'), ['"rbf"', '"poly"']);
  assertOffers(await inModel('SVC', '"grid": { "C": { | } }'), ['logspace'], ['loguniform']);
  assertOffers(await inModel('SVC', '"random": { | }'), ['n_iter', 'space']);
  assertOffers(await inModel('SVC', '"random": { "space": { "C": { | } } }'), ['loguniform']);
  assertOffers(await inModel('KNeighborsClassifier', '"random": { "space": { | } }'), ['n_neighbors'], ['C', 'n_jobs']);
  assertOffers(await offered(editor, '{ "steps": [{ "type": "Log", "params": { | } }] }'), ['base'], ['strategy']);
  assertOffers(await offered(editor, '{ "advice": { "mute": [|] } }'), ['"leakage"', '"tie"']);
});

test('a search offers the parameters of the model and of its steps', async (editor) => {
  const steps = '"steps": [{ "type": "SimpleImputer", "name": "impute" }]';
  assertOffers(await offered(editor, `{ ${steps}, "models": [{ "type": "SVC", "grid": { | } }] }`), [
    'C',
    'impute.strategy',
  ]);
  await editor.page.keyboard.type('"strat');
  await suggestion(editor, 'impute.strategy').click();
  await suggestion(editor, '"median"').click();
  await untilText(editor, '"grid": { "impute.strategy": ["median"] }');
});

test('a snippet writes a whole model of the right task, with a grid', async (editor) => {
  assertOffers(await offered(editor, `{ ${DATA}, "models": [|] }`), ['KNeighborsClassifier'], ['Ridge']);
  await editor.page.keyboard.type('KNei');
  await (await suggest(editor, 'KNeighborsClassifier')).click();
  await untilText(editor, '[{ "type": "KNeighborsClassifier", "grid": { "n_neighbors"');
});

test('columns, labels and paths come from the data', async (editor) => {
  assertOffers(await offered(editor, '{ "data": { "path": "|" } }'), ['customers.csv', 'houses.csv']);
  assert.deepEqual(
    await offered(editor, '{ "data": { "path": "customers.csv", "target": "churned", "positive": "|" } }'),
    ['"no"', '"yes"'],
  );
  await edit(
    editor,
    FILE,
    `{ ${DATA}, "steps": [{ "type": "OneHotEncoder" }, { "type": "DropColumns", "columns": [|] }] }`,
  );
  await editor.page.keyboard.type('"plan_b');
  await suggestion(editor, 'plan_basic').click();
  await untilText(editor, '"columns": ["plan_basic"] }');
});

test('hover explains a model, a parameter and a column', async (editor) => {
  await edit(editor, FILE, '{ "models": [{ "type": "S|VC" }] }');
  await hover(editor, /Which model[^]*SVC[^]*margin|boundary/i);
  await edit(editor, FILE, '{ "models": [{ "type": "KNeighborsClassifier", "grid": { "n_nei|ghbors": [3] } }] }');
  await hover(editor, 'Default: 5');
  await edit(editor, FILE, '{ "data": { "path": "customers.csv", "target": "reg|ion" } }');
  await hover(editor, /categorical[^]*different values/);
});

test('hostile names stay text in completion and hover', async (editor) => {
  editor.workspace.write('hostile.csv', hostileTable());
  const around = (name: string) => `{ "data": { "path": "hostile.csv", "target": "label", "drop": [${name}] } }`;
  for (const [index, name] of HOSTILE.entries()) {
    await edit(editor, FILE, around('"|"'));
    await suggest(editor, '__proto__');
    await editor.page.locator(`.suggest-widget .monaco-list-row[data-index="${index}"]`).click();
    await untilText(editor, around(JSON.stringify(name)));
    await edit(editor, FILE, around(`"|${name}"`));
    const shown = await hover(editor, `${name} · `);
    assert.equal(await shown.locator('.rendered-markdown :is(img, a, .codicon)').count(), 0);
  }
});

test('a mistake is reported once, at its token, and comments and trailing commas are not mistakes', async (editor) => {
  await edit(
    editor,
    FILE,
    `// Note\n{ ${DATA}, "models": [{ "type": "DummyClassifier", "params": { "strat|gy": "prior", }, },], }`,
  );
  await until(async () => (await problems(editor, FILE)).some(({ marked }) => marked === '"stratgy"'));
  // The JSON service has had its say once it has answered a later request.
  await completions(editor);
  await editor.page.waitForTimeout(1500);
  assert.deepEqual(
    (await problems(editor, FILE)).map(({ source, marked }) => [source, marked]),
    [['mlpipe', '"stratgy"']],
  );
  await applyQuickFix(editor, 'Change to "strategy"');
  await untilText(editor, '{ "strategy": "prior", }');
  await until(async () => (await problems(editor, FILE)).length === 0);

  await edit(editor, FILE, `{ ${DATA} ${BASELINE} }`);
  await until(async () => (await problems(editor, FILE)).length > 0);
  await editor.page.waitForTimeout(1500);
  assert.deepEqual(
    (await problems(editor, FILE)).map(({ source }) => source),
    ['jsonc'],
  );
});

test('a mistake about the data goes when the data changes', async (editor) => {
  await edit(editor, FILE, `{ "data": { "path": "later.csv", "target": "label" }, ${BASELINE} }`);
  await until(async () => (await problems(editor, FILE))[0]?.marked === '"later.csv"');
  editor.workspace.write('later.csv', hostileTable());
  await until(async () => (await problems(editor, FILE)).length === 0);
});

test('a run’s advice shows at its line until it is fixed or muted', async (editor) => {
  const file = 'leakage.mlpipe.json';
  await editor.cli('run', file);
  const text = editor.workspace.read(file);
  const leaks = async () => (await problems(editor, file)).filter(({ code }) => code === 'leakage');
  for (const [title, written] of [
    ['Leave out "collection_letters"', '"drop": ["collection_letters"]'],
    ['Mute "leakage"', '"mute": ["leakage"]'],
  ]) {
    await edit(editor, file, text.replace('"target": "de', '"target": "de|'));
    assert.match((await until(async () => (await leaks())[0])).message, /collection_letters/);
    await applyQuickFix(editor, title);
    await untilText(editor, written, file);
    await until(async () => (await leaks()).length === 0);
  }
});

test('CodeLens counts the fits, runs one model and shows how it did', async (editor) => {
  await edit(editor, FILE, editor.workspace.read(FILE));
  // 6 + 6 + (12 × 5 + 1) + (20 × 5 + 1)
  await editor.page.locator('.codelens-decoration', { hasText: /Run All.*174\sfits/ }).waitFor();
  const lenses = editor.page.locator('.codelens-decoration:visible', { hasText: /61\sfits/ });
  await lenses.locator('a', { hasText: /Run\sModel/ }).click();
  await until(() => editor.workspace.runs().length === 2);
  await editor.open(FILE);
  await editor.codeLens(/Last:\s0\.\d{4}\sROC\sAUC\s·\sn_neighbors\s=\s\d+/).waitFor();
  await editor.codeLens(/Open\sData/).click();
  await editor.tab('customers.csv').waitFor();
});

test('the guided defaults can be written into a file that lists no models', async (editor) => {
  editor.workspace.write('bare.mlpipe.json', { data: { path: 'customers.csv', target: 'churned' } });
  await editor.open('bare.mlpipe.json');
  await editor.codeLens(/Write\sOut\sDefaults/).click();
  await untilText(editor, '"LogisticRegression"', 'bare.mlpipe.json');
});

test('with a million rows, typing is helped from the first ones and the data panel shows them all', async (editor) => {
  const rows = Array.from(
    { length: 1_000_000 },
    (_, i) => `${((i * 7919) % 100_003) / 8},town ${i % 9},kind ${i % 50}`,
  );
  editor.workspace.write('million.csv', `size,town,label\n${rows.join('\n')}`);
  const marked = '{ "data": { "path": "million.csv", "target": "la|bel" } }';
  assert.deepEqual(await offered(editor, marked), ['"size"', '"town"', '"label"']);
  await hover(editor, 'first 20,000 rows');
  await editor.execute('workbench.action.closeEditorsInOtherGroups');
  await editor.execute('mlpipe.exploreData', { file: 'million.csv' });
  await editor.webview().getByText('1,000,000 rows · 3 columns').waitFor();
  await editor.webview().locator('.twisty', { hasText: 'size' }).click();
  await editor.drawn(editor.webview().getByRole('figure', { name: 'By class' }).locator('canvas'));
});
