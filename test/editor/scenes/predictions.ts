import { scene } from '../harness/ui';

scene('predictions for new customers', async (editor) => {
  const [header, ...rows] = editor.workspace.read('customers.csv').trim().split('\n');
  const recent = rows.splice(-200);
  recent[40] = recent[40].split(',').with(2, 'overseas').join(',');
  editor.workspace.write('customers.csv', [header, ...rows].join('\n'));
  editor.workspace.write('new-customers.csv', [header, ...recent].join('\n'));
  const { best } = JSON.parse(await editor.cli('run', 'first-comparison.mlpipe.json', '--json'));

  await editor.execute('workbench.action.closeSidebar');
  await editor.execute(
    'mlpipe.predict',
    { file: 'new-customers.csv' },
    { ref: editor.workspace.runs()[0], model: best },
  );
  await editor.webview().getByRole('table').waitFor();
  await editor.setTheme('light');
  await editor.picture('predictions');
});
