import { scene, type Editor } from '../harness/ui';
import { acceptSteps, finishedReport, flowStep, QUESTIONS } from '../ui/moves';

const SIZE = { width: 1280, height: 860 };

async function pictureOfStep(editor: Editor, name: string): Promise<void> {
  await editor.page.mouse.move(0, 0);
  await editor.picture(name, editor.page.locator('.quick-input-widget'));
}

scene('the guided flow', async (editor) => {
  await editor.page.setViewportSize(SIZE);
  await editor.clickContextMenu(editor.explorerItem('customers.csv'), 'Train Model…');
  await flowStep(editor, '1/4', QUESTIONS[0]);
  await pictureOfStep(editor, 'flow-target');
  await acceptSteps(editor, 1, 2);
  await flowStep(editor, '3/4', QUESTIONS[2]);
  await pictureOfStep(editor, 'flow-columns');
  await acceptSteps(editor, 3);
  await finishedReport(editor);
  await editor.showTrees();
  await editor.treeItems('Best Parameters', 'customers').waitFor();
  await editor.picture('overview');
});

scene('the trees', async (editor) => {
  await editor.reset();
  await editor.page.setViewportSize({ width: 1600, height: 680 });
  for (const name of ['log-target', 'leakage', 'first-comparison']) await editor.cli('run', `${name}.mlpipe.json`);
  const text = editor.workspace.read('first-comparison.mlpipe.json');
  editor.workspace.write('first-comparison.mlpipe.json', text.replace('"id": ', '"drop": ["contract"], "id": '));
  await editor.cli('run', 'first-comparison.mlpipe.json');
  await editor.showTrees();
  await editor.treeItems('Runs', '2 runs').waitFor();

  const starred = editor.workspace.runs()[2];
  await editor.execute('mlpipe.starRun', starred);
  const renamed = editor.execute('mlpipe.renameRun', starred);
  await editor.quickInput.fill('All columns');
  await editor.quickInput.press('Enter');
  await renamed;
  await editor.treeItems('Runs', /^leakage/).click();
  await editor.treeItems('Runs', /^log-target/).click();
  await editor.page.mouse.click(900, 300);
  await editor.picture('trees', editor.page.locator('.part.sidebar'));
});
