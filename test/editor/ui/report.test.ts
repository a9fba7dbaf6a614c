import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { test, until, type Editor } from '../harness/ui';
import { LOGISTIC, pipelineOf } from './moves';
import {
  button,
  cellsOf,
  figure,
  HOSTILE_LABELS,
  MARKUP,
  openAlone,
  saveFigure,
  savedRun,
  settled,
  thresholdSlider,
  untilText,
  writeHostileTable,
} from './report-moves';

const FILE = 'churn.mlpipe.json';
const NEIGHBOURS = {
  name: 'Neighbours',
  type: 'KNeighborsClassifier',
  grid: { n_neighbors: [3, 15, 63], weights: ['uniform', 'distance'], p: [1, 2] },
};
const BAYES = {
  name: 'Bayes',
  type: 'GaussianNB',
  random: { n_iter: 6, space: { var_smoothing: { loguniform: [1e-3, 10] } } },
};
const BROKEN = { name: 'Broken', type: 'KNeighborsClassifier', params: { n_neighbors: 5000 } };

let run: Awaited<ReturnType<typeof savedRun>>;

async function openChurn(editor: Editor, model?: string) {
  run ??= await savedRun(editor, 'churn', {
    ...pipelineOf(LOGISTIC, NEIGHBOURS, BAYES, BROKEN),
    metrics: ['roc_auc', 'f1'],
  });
  return openAlone(editor, 'mlpipe.openReport', run.ref, model);
}

const activeLine = (editor: Editor) =>
  editor.inHost(
    ({ window: { activeTextEditor: shown } }) =>
      shown && [shown.document.uri.path.split('/').pop(), shown.selection.active.line + 1].join(':'),
  );

test('a report opens with the winner, its lead over the baseline, and every chart', async (editor) => {
  const panel = await openChurn(editor);
  const winner = run.record.models.find(({ name }) => name === run.record.best)!;
  await untilText(panel.locator('h1'), new RegExp(`^${winner.name} leads an incomplete comparison`));
  const lead = (winner.test.roc_auc! - 0.5).toFixed(4);
  await untilText(
    panel.locator('.verdict'),
    new RegExp(`Clearly better than the baseline.*\\+${lead}95% interval \\+0\\.\\d+ to \\+0\\.\\d+`),
  );
  for (const title of [
    'Confusion matrix',
    'ROC curve',
    'Precision-recall curve',
    'Calibration',
    'Class distribution',
  ]) {
    await editor.drawn(figure(panel, title).locator('canvas'));
  }
  await figure(panel, 'Effect of each column').locator('li:nth-child(7) .trend:not(:empty)').waitFor();
  await untilText(panel.getByRole('alert'), /Broken failed: n_neighbors is 5000/);
  await untilText(figure(panel, 'How the data was used'), /comma-separated, UTF-8/);
  assert.deepEqual(await cellsOf(panel, 'Columns left out'), [
    ['customer_id', `It ${run.record.data.left_out_columns[0].reason}.`],
  ]);
  assert.deepEqual(
    (await cellsOf(panel, 'Scores by class'))[1].slice(1, 4),
    [winner.test.precision, winner.test.recall, winner.test.f1].map((score) => score!.toFixed(4)),
  );
});

test('the leaderboard sorts, and models, metrics and charts explain themselves', async (editor) => {
  const panel = editor.webview();
  const board = panel.getByRole('table', { name: 'Leaderboard' });
  await board.getByRole('button', { name: 'Train', exact: true }).click();
  const train = (await cellsOf(panel, 'Leaderboard')).map((row) => row[2]);
  assert.deepEqual(train, [...train.slice(0, -1).sort().reverse(), '–']);

  await board.getByRole('button', { name: 'Bayes' }).hover();
  await untilText(panel.getByRole('tooltip'), /^GaussianNB\n.+\. .+\.$/);
  await board.getByText('ROC AUC').hover();
  await untilText(panel.getByRole('tooltip'), /0\.5 is guessing/);
  await figure(panel, 'Calibration').getByRole('button').first().focus();
  await editor.page.keyboard.press('Shift+Tab');
  await untilText(panel.getByRole('tooltip'), /grouped by predicted probability/);
});

test('a cell of the matrix lists its rows, and a row opens its line', async (editor) => {
  const panel = editor.webview();
  const { confusion } = run.record.models.find(({ name }) => name === run.record.best)!;
  await figure(panel, 'Confusion matrix').getByRole('application').focus();
  for (const key of ['ArrowDown', 'Enter']) await editor.page.keyboard.press(key);
  const list = figure(panel, 'Rows that are "yes", predicted as "no"');
  await untilText(list, new RegExp(`tenure_months.*1–10 of ${confusion![1][0]}`));
  const [[line, id]] = await cellsOf(panel, 'Rows of the cell');
  assert.match(editor.workspace.read('customers.csv').split('\n')[Number(line) - 1], new RegExp(`^${id},.*,yes$`));
  await list.getByRole('button', { name: line, exact: true }).click();
  await until(async () => (await activeLine(editor)) === `customers.csv:${line}`);

  const canvas = figure(panel, 'Confusion matrix').locator('canvas');
  await canvas.click({ position: { x: (await canvas.boundingBox())!.width - 30, y: 30 } });
  await figure(panel, 'Rows that are "no", predicted as "yes"').waitFor();
});

test('the threshold slider moves both markers and the matrix, on out-of-fold rows, and writes to the pipeline', async (editor) => {
  const panel = await openChurn(editor, 'Logistic');
  const markers = () =>
    Promise.all(
      ['ROC curve', 'Precision-recall curve'].map((title) =>
        figure(panel, title).locator('mlpipe-chart').getAttribute('data-marker'),
      ),
    );
  await thresholdSlider(panel).fill('0');
  await untilText(figure(panel, 'Confusion matrix'), /960 out-of-fold rows at threshold 0\.00/);
  const positives = run.record.class_counts!.train[1];
  await until(async () => (await markers()).join(' ') === `1.0000,1.0000 1.0000,${(positives / 960).toFixed(4)}`);
  assert.match(
    (await figure(panel, 'Confusion matrix').getByRole('img').getAttribute('aria-label'))!,
    new RegExp(`${positives} of 960 rows`),
  );

  await thresholdSlider(panel).fill('0.29');
  await thresholdSlider(panel).press('ArrowRight');
  await button(panel, 'Use this threshold').click();
  await until(async () => JSON.parse(await editor.textOf(FILE)).models[0].threshold === 0.3);
  await panel.getByText('The pipeline file has changed').waitFor();
  await editor.execute('undo');
  await until(async () => (await editor.textOf(FILE)) === editor.workspace.read(FILE));
  await panel.getByText('The pipeline file has changed').waitFor({ state: 'detached' });
});

test('the other models’ curves are added together, so the chart does not jump for each', async (editor) => {
  const panel = await openChurn(editor);
  const seen = await panel.locator('main').evaluateHandle((main) => {
    const counts = new Set<number>();
    new MutationObserver(() => {
      const card = main.querySelector('figure[aria-label="ROC curve"]');
      if (!card?.textContent!.includes('Out-of-fold rows')) return;
      counts.add(card.querySelector('canvas')!.getAttribute('aria-label')!.match(/AUC/g)!.length);
    }).observe(main, { childList: true, subtree: true });
    return counts;
  });
  await button(panel, 'Out-of-fold rows').click();
  await until(() => seen.evaluate((counts) => counts.has(3)));
  assert.deepEqual(await seen.evaluate((counts) => [...counts].filter((count) => count > 1)), [3]);
  await button(panel, 'Test rows').click();
});

test('curves overlay models or classes', async (editor) => {
  const panel = await openChurn(editor);
  const described = async () => (await figure(panel, 'ROC curve').getByRole('img').getAttribute('aria-label'))!;
  const expected = run.record.models.slice(0, 3).map(({ name, test }) => `${name} (AUC ${test.roc_auc!.toFixed(3)})`);
  await until(() => described().then((text) => expected.every((line) => text.includes(line))));
  await button(panel, 'Classes').click();
  await until(async () => /^ROC curve: no \(AUC .*\), yes \(AUC/.test(await described()));
});

test('a search has a heatmap of any two parameters and any metric, curves, and a scatter when random', async (editor) => {
  const panel = editor.webview();
  await panel.getByRole('table', { name: 'Leaderboard' }).getByRole('button', { name: 'Neighbours' }).click();
  const heatmap = figure(panel, 'Search heatmap');
  await heatmap.getByLabel('Down', { exact: true }).selectOption('weights');
  await panel.getByLabel('Search metric').selectOption('F1');
  const best = Math.max(...run.record.models[1].search.map(({ mean }) => mean.f1!)).toFixed(4);
  await until(async () =>
    (await heatmap.getByRole('img').getAttribute('aria-label'))!.startsWith(
      `F1 for each n_neighbors and weights. The best is F1 ${best}`,
    ),
  );
  await editor.drawn(heatmap.locator('canvas'));
  await editor.drawn(figure(panel, 'Score by parameter').locator('canvas'));
  await panel.getByLabel('Model', { exact: true }).selectOption('Bayes');
  await editor.drawn(figure(panel, 'Random search').locator('canvas'));
});

test('importance is computed on request, by original column, and charts are saved as CSV and PNG', async (editor) => {
  const panel = editor.webview();
  await button(panel, 'Compute Importance').click();
  const card = figure(panel, 'Permutation importance');
  await editor.drawn(card.locator('canvas'));
  const rows = editor.workspace
    .read(await saveFigure(editor, card, 'CSV'))
    .trim()
    .split('\n');
  assert.deepEqual(
    rows
      .slice(1)
      .map((row) => row.split(',')[0])
      .sort(),
    run.record.data.features.toSorted(),
  );
  const picture = fs.readFileSync(editor.workspace.path(await saveFigure(editor, card, 'PNG')));
  assert.equal(picture.toString('latin1', 1, 4), 'PNG');
  assert.ok(picture.readUInt32BE(16) > 2 * (await card.locator('canvas').boundingBox())!.width);
});

test('a report follows the theme, and keeps its choices when hidden and after a reload', async (editor) => {
  const panel = editor.webview();
  const canvas = figure(panel, 'Calibration').locator('canvas');
  const pixels = () => canvas.evaluate((element: HTMLCanvasElement) => element.toDataURL());
  const dark = await pixels();
  await editor.setTheme('light');
  await until(async () => (await pixels()) !== dark);

  await button(panel, 'Shares').click();
  await thresholdSlider(panel).fill('0.7');
  const expectRestored = async () => {
    await settled(editor);
    assert.equal(await panel.getByLabel('Model', { exact: true }).inputValue(), 'Bayes');
    assert.equal(await button(panel, 'Shares').getAttribute('aria-pressed'), 'true');
    await untilText(figure(panel, 'Confusion matrix'), /at threshold 0\.70/);
    await until(() => canvas.evaluate(() => scrollY > 0));
    await editor.drawn(figure(panel, 'Permutation importance').locator('canvas'));
  };
  await editor.open('customers.csv');
  await editor.tab('Report: churn').click();
  await expectRestored();
  await editor.reload();
  await expectRestored();
});

test('a regression shows predictions and residuals, and says that its scale is transformed', async (editor) => {
  const { ref } = await savedRun(editor, 'log-target');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref, 'Ridge');
  await untilText(panel.locator('.verdict'), /RMSE \(log scale\)/);
  for (const title of ['Predicted against true', 'Residuals', 'Residual distribution', 'Coefficients']) {
    await editor.drawn(figure(panel, title).locator('canvas'));
  }
  const errors = (await cellsOf(panel, 'Largest errors')).map((row) => Math.abs(Number(row[3])));
  assert.deepEqual([errors.length, errors], [10, errors.toSorted((a, b) => b - a)]);
});

test('hostile labels stay text in the page and in a saved CSV', async (editor) => {
  const { ref } = await savedRun(editor, 'hostile', writeHostileTable(editor));
  const panel = await openAlone(editor, 'mlpipe.openReport', ref, `</script>${MARKUP}`);
  assert.deepEqual(
    (await cellsOf(panel, 'Scores by class')).map(([name]) => name),
    HOSTILE_LABELS,
  );
  await panel.getByRole('table', { name: 'Commonest mistakes' }).locator('tbody button').first().click();
  await untilText(panel.getByRole('table', { name: 'Rows of the cell' }).locator('thead'), /=1\+1__proto__/);
  await editor.drawn(figure(panel, 'Coefficients').locator('canvas'));
  assert.equal(await panel.locator('img').count(), 0);
  const saved = editor.workspace.read(await saveFigure(editor, figure(panel, 'Confusion matrix'), 'CSV'));
  assert.match(saved, /\n"'=1\+1",\d/);
  assert.match(
    (await panel.locator('meta[http-equiv="Content-Security-Policy"]').getAttribute('content'))!,
    /^default-src 'none'/,
  );
});
