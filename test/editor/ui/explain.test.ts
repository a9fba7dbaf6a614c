import assert from 'node:assert/strict';
import type { FrameLocator } from 'playwright-core';
import { test, until, type Editor } from '../harness/ui';
import { clearWindow } from '../harness/workspace';
import { expectAccessible } from './axe';
import { LOGISTIC, pipelineOf } from './moves';
import { button, figure, goTo, openAlone, savedRun, settled, untilText } from './report-moves';

const TREE = { name: 'Tree', type: 'DecisionTreeClassifier', params: { max_depth: 4, min_samples_leaf: 10 } };
const BOOSTER = {
  name: 'Booster',
  type: 'HistGradientBoostingClassifier',
  params: { max_iter: 30, max_leaf_nodes: 6 },
};
const BLEND = {
  name: 'Blend',
  type: 'VotingClassifier',
  params: { estimators: [LOGISTIC.name, 'Booster'], voting: 'soft', weights: 'tune' },
};

let churn: Awaited<ReturnType<typeof savedRun>>;

const spoken = async (panel: FrameLocator, title: string) =>
  (await figure(panel, title).getByRole('img').first().getAttribute('aria-label'))!;
const readout = async (panel: FrameLocator) => parseFloat((await panel.locator('.readout .value').textContent())!);

async function inBothThemes(editor: Editor, name: string): Promise<void> {
  for (const theme of ['light', 'dark'] as const) {
    await editor.setTheme(theme);
    await expectAccessible(editor.webview(), `${name}, ${theme}`);
  }
}

test('the first screen says how good the model is, what drives it, and shows its predictions', async (editor) => {
  churn = await savedRun(editor, 'churn', { ...pipelineOf(LOGISTIC, TREE, BOOSTER, BLEND), metrics: ['roc_auc'] });
  const panel = await openAlone(editor, 'mlpipe.openReport', churn.ref, 'Blend');
  const { recall, precision } = churn.record.models[3].test;
  const [found, right] = [recall!, precision!].map((share) => Math.round(100 * share));
  await untilText(
    panel.locator('.lead'),
    new RegExp(`^Finds ${found}% \\(likely \\d+–\\d+%\\) of the rows where churned is "yes", and is right ${right}%`),
  );
  await untilText(figure(panel, 'Main drivers'), /tenure_months[\d.]+ ptsHigher values lower it.*not causes/);
  await editor.drawn(figure(panel, 'Predicted against true').locator('canvas'));
  assert.ok(await panel.locator('.tiles').evaluate((tiles) => tiles.getBoundingClientRect().bottom < innerHeight));
  await untilText(panel.getByRole('region', { name: 'Leaderboard' }), /Blend is .* the best single model/);
  await untilText(panel.locator('.model-facts'), /Made of \w+ \d+%, \w+ \d+%/);
  await editor.drawn(figure(panel, 'tenure_months').locator('canvas'));
});

test('by keyboard alone, a row is explained and edited, and the prediction moves', async (editor) => {
  const panel = editor.webview();
  await goTo(editor, 'Why this row');
  await untilText(figure(panel, 'Contributions'), /From the average prediction/);
  const before = await readout(panel);
  assert.match(await spoken(panel, 'Contributions'), new RegExp(`This row: ${before}%\\.$`));

  const { keyboard } = editor.page;
  const slider = panel.getByRole('slider', { name: /^tenure_months/ });
  await until(async () => {
    await keyboard.press('Tab');
    return slider.evaluate((element) => element === document.activeElement);
  });
  await keyboard.press('End');
  await until(async () => (await readout(panel)) < before - 5);
  await untilText(figure(panel, 'Contributions'), /Of the row as edited/);
  await button(figure(panel, 'What if'), 'Reset').press('Enter');
  await until(async () => (await readout(panel)) === before);
  await button(panel, 'Least likely').press('Enter');
  await until(async () => (await readout(panel)) < 5);
});

test('costs choose a threshold, and the learning curve comes on request', async (editor) => {
  const panel = editor.webview();
  await goTo(editor, 'Predictions');
  await editor.drawn(figure(panel, 'Whom to take first').locator('canvas'));
  await panel.getByLabel('A miss costs').fill('9');
  await untilText(figure(panel, 'Cost of mistakes'), /Cheapest at 0\.[01]\d:/);
  await button(panel, 'Try it').press('Enter');
  await untilText(figure(panel, 'Confusion matrix'), /out-of-fold rows at threshold 0\.[01]\d/);

  await goTo(editor, 'Weak spots');
  await untilText(figure(panel, 'Where it fails'), /960 out-of-fold rows/);
  await button(panel, 'Draw Learning Curve').press('Enter');
  await untilText(figure(await settled(editor), 'Learning curve'), /Going from 384 rows to 768/);
  await inBothThemes(editor, 'Report');
});

test('a tree is drawn as a tree, and a model is refitted from the report', async (editor) => {
  const panel = editor.webview();
  await panel.getByLabel('Model', { exact: true }).selectOption('Tree');
  const tree = figure(panel, 'The tree');
  await untilText(tree.locator('.node').first(), /^\w+ (≤|is) .+\?\d+% yes100% of rows$/);
  await button(tree, 'Go deeper').press('Enter');
  await untilText(tree, /Where .+: (yes|no) · .*Back up/);
  await expectAccessible(panel, 'Tree');
  await button(panel, 'Refit on All Rows').click();
  await panel.getByText('Refitted on 1,200 rows').waitFor();
});

test('a new prediction is explained', async (editor) => {
  editor.workspace.write('new.csv', editor.workspace.read('customers.csv').split('\n', 30).join('\n'));
  await editor.inHost(clearWindow);
  await editor.execute('mlpipe.predict', { file: 'new.csv' }, { ref: churn.ref, model: 'Blend' });
  const panel = editor.webview();
  await button(panel, 'Why?').press('Enter');
  await untilText(figure(panel, 'Contributions'), /From the average prediction/);
  assert.equal(await readout(panel), parseFloat(await panel.locator('.rows td.probability').first().innerText()));
  await inBothThemes(editor, 'Predictions');
});

test('a regression gives intervals with their coverage, and its largest errors lead to why', async (editor) => {
  const { ref } = await savedRun(editor, 'log-target');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref, 'Ridge');
  await untilText(
    panel.locator('.lead'),
    /^Typically off by \d\d,\d00 \(likely [\d,]+ to [\d,]+\), against 1\d\d,000 for a guess\.$/,
  );
  await goTo(editor, 'Predictions');
  await untilText(figure(panel, 'How sure'), /90% intervals hold (8[5-9]|9[0-5])[.\d]*% of 180 test rows/);
  const line = await figure(panel, 'Largest errors').locator('tbody button').first().innerText();
  await button(figure(panel, 'Largest errors'), 'Why?').click();
  await untilText(
    panel.getByRole('region', { name: 'Why this row' }),
    new RegExp(`Line ${line} · price is really.*90% range`),
  );
  await expectAccessible(panel, 'Regression');
});

test('Explore ranks the columns and shows their correlations', async (editor) => {
  await editor.inHost(clearWindow);
  await editor.execute('mlpipe.exploreData', { file: 'houses.csv' });
  const panel = editor.webview();
  await editor.drawn(figure(panel, 'Correlations').locator('canvas'));
  assert.match(await spoken(panel, 'Relation to the target'), /^Strength of the relation: area_m2 0\.\d\d, /);
  await figure(panel, 'Correlations').getByRole('application').press('ArrowRight');
  await untilText(figure(panel, 'Correlations').locator('.spoken'), /^price and area_m2\. Correlation 0\.\d\d$/);
  await panel.locator('.twisty').first().press('Enter');
  await editor.drawn(panel.locator('tr.details canvas').first());
  await inBothThemes(editor, 'Explore');
});

test('the comparison and the diagram are accessible too', async (editor) => {
  const other = await savedRun(editor, 'plain', { ...pipelineOf(LOGISTIC), metrics: ['roc_auc'] });
  await editor.inHost(clearWindow);
  await editor.execute('mlpipe.compareRuns', [churn.ref, other.ref]);
  await editor.drawn(editor.webview().locator('canvas').first());
  await inBothThemes(editor, 'Compare');

  await editor.inHost(clearWindow);
  await editor.execute('mlpipe.showDiagram', { file: 'churn.mlpipe.json' });
  await editor.webview().getByText('Blend').first().waitFor();
  await inBothThemes(editor, 'Diagram');
});
