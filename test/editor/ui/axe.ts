import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { FrameLocator } from 'playwright-core';
import type { AxeResults } from 'axe-core';

const SOURCE = readFileSync(createRequire(join(process.cwd(), 'package.json')).resolve('axe-core/axe.min.js'), 'utf8');

/** Runs axe-core on a panel, and fails on whatever it finds serious or critical. */
export async function expectAccessible(panel: Pick<FrameLocator, 'locator'>, name: string): Promise<void> {
  const body = panel.locator('body');
  // Evaluated from outside, since the panel's content policy admits no script but its own.
  const frame = await (await body.elementHandle())!.ownerFrame();
  await frame!.evaluate(SOURCE);
  const { violations } = await frame!.evaluate<AxeResults>(`axe.run('main', { resultTypes: ['violations'] })`);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ html, failureSummary }) => `${name}: ${id}: ${html.slice(0, 160)} ${failureSummary}`),
    ),
    [],
  );
}
