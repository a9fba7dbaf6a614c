import { Recording } from '../harness/recording';
import { scene } from '../harness/ui';
import { finishedReport, flowStep, QUESTIONS } from '../ui/moves';
import { goTo, settled } from '../ui/report-moves';

scene('the first minute, recorded', async (editor) => {
  await editor.page.setViewportSize({ width: 1200, height: 820 });
  const recording = new Recording(editor);
  await editor.open('customers.csv');
  await recording.hold(1.5);
  await editor.explorerItem('customers.csv').click({ button: 'right' });
  await editor.page.getByRole('menuitem', { name: 'Train Model…' }).hover();
  await recording.hold(2);
  await editor.page.keyboard.press('Enter');
  for (const [index, question] of QUESTIONS.entries()) {
    await flowStep(editor, `${index + 1}/4`, question);
    await recording.hold(index ? 1.2 : 2);
    await editor.page.keyboard.press('Enter');
  }
  await editor.webview().locator('main[data-status]').waitFor();
  await editor.execute('workbench.action.joinAllGroups');
  await editor.execute('workbench.action.closeSidebar');
  await recording.hold(1);
  await finishedReport(editor);
  await editor.execute('notifications.clearAll');
  await editor.page.mouse.move(0, 0);
  for (const section of [undefined, 'Drivers', 'Why this row']) {
    if (section) await goTo(editor, section);
    await editor.page.waitForTimeout(1500);
    await settled(editor);
    await recording.hold(section ? 3 : 5);
  }
  recording.save('first-minute');
});
