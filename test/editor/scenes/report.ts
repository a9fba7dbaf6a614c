import type { Locator } from 'playwright-core';
import { scene } from '../harness/ui';
import { button, figure, openAlone, savedRun, settled } from '../ui/report-moves';

const scrollTo = (part: Locator) => part.evaluate((element) => element.scrollIntoView());

scene('the report of a classification', async (editor) => {
  const { ref } = await savedRun(editor, 'first-comparison');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  await editor.picture('report');

  await panel.getByRole('slider').fill('0.35');
  await settled(editor);
  await scrollTo(panel.getByRole('region', { name: 'Predictions' }));
  await editor.picture('report-threshold');

  await scrollTo(panel.getByRole('region', { name: 'Search' }));
  await editor.picture('report-search');
});

scene('advice beside the pipeline file that it fixes', async (editor) => {
  const { ref } = await savedRun(editor, 'leakage');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  await button(panel, 'leakage').click();
  await editor.tab('leakage.mlpipe.json').waitFor();
  await editor.picture('report-advice');
});

scene('the report of a regression', async (editor) => {
  const { ref } = await savedRun(editor, 'log-target');
  await editor.setTheme('light');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  await editor.drawn(figure(panel, 'Residuals').locator('canvas'));
  await scrollTo(panel.getByRole('region', { name: 'Predictions' }));
  await editor.picture('report-regression');
});
