// How long the installed extension takes to activate, as VS Code itself times it: loading the code, then `activate`.
import { writeVsix } from '../../scripts/vsix.mjs';
import { load } from '../editor/bundle.mjs';

const TARGET_MS = 100;

async function timeActivation(editor) {
  await editor.open('customers.csv');
  await editor.codeLens('Train Model').waitFor();
  await editor.execute('workbench.action.showRuntimeExtensions');
  const row = editor.page.locator('.runtime-extensions-editor .extension', { hasText: 'mlpipe' });
  const milliseconds = Number(/(\d+)\s*ms/.exec(await row.locator('.activation-time').innerText())[1]);
  await editor.execute('workbench.action.closeAllEditors');
  return milliseconds;
}

export default {
  name: 'activation',
  async run(bench) {
    process.chdir(bench.root);
    const { Editor, VSIX, installServer, serverObstacle } = await load(
      'activation',
      "export * from './test/editor/harness/editor'; export * from './test/editor/harness/install';",
    );
    const obstacle = serverObstacle();
    if (obstacle) return { skipped: obstacle };
    installServer();
    await writeVsix(VSIX);

    const times = [];
    const editor = await Editor.launch();
    try {
      for (let window = 0; window < Math.max(9, bench.repeats); window++) {
        if (window) await editor.reload();
        times.push(await timeActivation(editor));
        bench.log(`activation: ${times.at(-1)} ms`);
      }
    } finally {
      await editor.close();
    }

    times.sort((a, b) => a - b);
    const median = times[times.length >> 1];
    return {
      columns: ['Activation, median', 'Slowest', 'Target'],
      rows: [[`${median} ms`, `${times.at(-1)} ms`, `under ${TARGET_MS} ms`]],
      repeats: times.length,
      holds: median < TARGET_MS,
      notes: [
        `As "Developer: Show Running Extensions" reports it, over ${times.length} new extension hosts of VS Code's server build.`,
      ],
    };
  },
};
