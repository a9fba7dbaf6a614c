import { scene } from '../harness/ui';
import { button, figure, openAlone, savedRun, goTo, settled } from '../ui/report-moves';

scene('the report of a classification', async (editor) => {
  const { ref } = await savedRun(editor, 'first-comparison');
  const panel = await openAlone(editor, 'mlpipe.openReport', ref);
  await editor.picture('report');

  const show = async (section: string, name: string): Promise<void> => {
    await goTo(editor, section);
    await editor.page.waitForTimeout(500);
    await settled(editor);
    await editor.picture(name);
  };
  await show('Drivers', 'report-drivers');
  await show('Why this row', 'report-why');
  await panel.getByLabel('A miss costs').fill('3');
  await button(panel, 'Try it').click();
  await show('Predictions', 'report-threshold');
  await show('Search', 'report-search');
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
  await goTo(editor, 'Predictions');
  await editor.drawn(figure(panel, 'How sure').locator('canvas'));
  await editor.picture('report-regression');
});

scene('the relations of a table', async (editor) => {
  await editor.execute('workbench.action.closeAllEditors');
  await editor.execute('mlpipe.exploreData', { file: 'houses.csv' });
  const section = editor.webview().getByRole('region', { name: 'Relations' });
  await editor.drawn(figure(editor.webview(), 'Correlations').locator('canvas'));
  await section.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const { x, y, width, height } = (await section.boundingBox())!;
  await editor.picture('explore-relations', { x: x - 16, y: y - 16, width: width + 32, height: height + 32 });
});
