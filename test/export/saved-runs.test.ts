import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { findRun } from '../../core/experiment/store/find';
import { openRun } from '../../core/experiment/store/open';
import { project } from '../support/project';
import { expectOnnxAgreement } from './onnx-runtime';

test.each(['two-class', 'many-class', 'regression', 'guided'])(
  'the %s run of format 1 predicts in ONNX Runtime what it did when it was trained',
  async (name) => {
    const { folder, path } = project();
    cpSync(join(import.meta.dirname, '../unit/store/fixtures/format-1'), folder, { recursive: true });
    const run = await openRun(await findRun(name, { store: path('store') }));
    const portable = run.pipeline.models.filter(({ steps }) => steps.every(({ type }) => type !== 'Custom'));
    await expectOnnxAgreement(run, portable);
  },
);
