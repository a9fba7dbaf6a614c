import { scene } from '../harness/ui';
import { edit, quickFix, suggest } from '../ui/editing-moves';

const FILE = 'first-comparison.mlpipe.json';

scene('the data panel', async (editor) => {
  await editor.execute('workbench.action.closeSidebar');
  await editor.page.setViewportSize({ width: 1100, height: 1080 });
  await editor.execute('mlpipe.exploreData', { file: 'customers.csv' });
  await editor.webview().locator('.twisty', { hasText: 'tenure_months' }).click();
  await editor.drawn(editor.webview().getByRole('figure', { name: 'By class' }).locator('canvas'));
  await editor.page.mouse.move(0, 0);
  await editor.picture('explore');

  await editor.execute('mlpipe.exploreData', { file: 'houses.csv' });
  await editor.webview().getByText('Target histogram').waitFor();
  await editor.webview().getByRole('combobox', { name: 'Step' }).selectOption({ label: 'Try Log' });
  await editor.webview().getByRole('combobox', { name: 'Column' }).selectOption({ label: 'price' });
  const section = editor.webview().getByRole('region', { name: 'Before and after a step' });
  await section.locator('code', { hasText: 'price' }).scrollIntoViewIfNeeded();
  await editor
    .webview()
    .locator('main')
    .evaluate((main) => main.scrollIntoView(false));
  const { x, y, width, height } = (await section.boundingBox())!;
  await editor.picture('explore-step', { x: x - 16, y: y - 16, width: width + 32, height: height + 32 });
});

scene('a pipeline file and its diagram', async (editor) => {
  await editor.execute('workbench.action.closeAllEditors');
  await editor.page.setViewportSize({ width: 1440, height: 960 });
  await editor.cli('run', FILE);
  await editor.open(FILE);
  await editor.codeLens(/Show\sDiagram/).click();
  await editor.webview().locator('.count').first().waitFor();
  await editor.codeLens(/Last:/).waitFor();
  await editor.page.mouse.move(0, 0);
  await editor.picture('diagram');
});

scene('completion of columns', async (editor) => {
  await editor.execute('workbench.action.closeAllGroups');
  await editor.page.setViewportSize({ width: 1200, height: 740 });
  const encoder = '{ "type": "OneHotEncoder" }';
  const text = editor.workspace
    .read(FILE)
    .replace(encoder, `${encoder},\n    { "type": "DropColumns", "columns": ["|"] }`);
  await edit(editor, FILE, text);
  await suggest(editor, 'region_');
  await editor.page.keyboard.press('Control+Space');
  await editor.page.keyboard.press('ArrowDown');
  await editor.picture('completion');
});

scene('advice in the Problems view', async (editor) => {
  const file = 'leakage.mlpipe.json';
  await editor.cli('run', file);
  await editor.execute('workbench.action.revertAndCloseActiveEditor');
  await editor.execute('workbench.actions.view.problems');
  await edit(editor, file, editor.workspace.read(file).replace('"target": "de', '"target": "de|'));
  await quickFix(editor, 'Leave out');
  await editor.picture('advice-problems');
});
