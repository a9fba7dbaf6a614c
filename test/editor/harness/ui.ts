// What a click-through test or a screenshot scene imports. These run beside the browser and drive it.
import * as path from 'node:path';
import { Editor } from './editor';
import { ROOT } from './server';
import { Suite, type Choices, type Hooks, type TestFile, type Totals } from './suite';

export { Editor } from './editor';
export { until } from './suite';

const suite = new Suite<Editor>();
export const { test, test: scene } = suite;

export async function runInBrowser(files: TestFile[], choices: Choices): Promise<Totals> {
  let editor: Editor | undefined;
  const hooks: Hooks<Editor> = {
    async beforeFile() {
      editor ??= await Editor.launch();
      await editor.reset();
      return editor;
    },
    async afterFailure(name) {
      const file = path.join('build/editor/failures', `${name.replace(/\W+/g, '-').slice(0, 80)}.png`);
      await editor!.page.screenshot({ path: path.join(ROOT, file) });
      console.log(`      The window at that moment: ${file}`);
      await editor!.page.keyboard.press('Escape');
    },
  };

  const totals = { passed: 0, failed: 0 };
  try {
    for (const file of files) {
      const result = await suite.run([file], choices, hooks);
      totals.passed += result.passed;
      totals.failed += result.failed;
    }
    return totals;
  } finally {
    await editor?.close();
  }
}
