import assert from 'node:assert/strict';
import { parse } from 'jsonc-parser';
import { test } from '../harness/ui';
import { finishedReport, flowStep, QUESTIONS } from './moves';

/** Each patient has a height and an age of their own, and a label that has nothing to do with them. */
function visits(): string {
  const rows = Array.from({ length: 400 }, (_, row) => {
    const patient = row >> 2;
    const label = Math.sin(patient * 12.9898) * 43758.5453;
    return [
      `P${patient}`,
      150 + ((patient * 37) % 101) / 2,
      20 + ((patient * 53) % 61),
      Math.floor(label) % 2 ? 'ill' : 'well',
    ];
  });
  return ['patient_id,height,age,outcome', ...rows].join('\n');
}

test('repeated patients add one question, and Enter tests on new ones', async (editor) => {
  editor.workspace.write('visits.csv', visits());
  await editor.open('visits.csv');
  await editor.runCommand('mlpipe: Train Model…');
  for (const [index, step] of ['1/4', '2/4', '3/5'].entries()) {
    await flowStep(editor, step, QUESTIONS[index]);
    await editor.page.keyboard.press('Enter');
  }
  await flowStep(editor, '4/5', /^Will you predict for new patients, or for these\?$/);
  assert.match(await editor.quickPickRow('New patients').innerText(), /recommended.*patient_id.*ROC AUC/s);
  await editor.page.keyboard.press('Enter');
  await flowStep(editor, '5/5', QUESTIONS[3]);
  await editor.page.keyboard.press('Enter');

  await finishedReport(editor);
  assert.equal(parse(editor.workspace.read('visits.mlpipe.json')).split.group, 'patient_id');
});
