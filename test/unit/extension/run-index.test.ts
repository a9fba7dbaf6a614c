import { tmpdir } from 'node:os';
import { expect, test, vi } from 'vitest';
import { LiveRuns } from '../../../extension/services/live-runs';
import { RunIndex } from '../../../extension/services/run-index';

vi.mock('vscode', () => import('./editor-stand-in'));

const store = tmpdir();
const runOf = (id, status = 'done') => ({
  ref: { store, id },
  record: { id, status, created: '2026-01-01T00:00:00Z', data: { path: 'a.csv' } },
  pipelinePath: 'a.mlpipe.json',
  starred: false,
});

function indexOver(saved) {
  const engine = { call: async () => structuredClone({ runs: saved, damaged: [] }) };
  const live = new LiveRuns();
  const index = new RunIndex(engine, live, { get: () => [store] }, console);
  const changed = vi.fn();
  index.onDidChange(changed);
  return { index, live, engine, changed };
}

test('a refresh is announced only when it finds something new', async () => {
  const saved = [runOf('a')];
  const { index, changed } = indexOver(saved);
  await index.all();
  await index.refresh(store);
  await index.refresh();
  expect(changed).toHaveBeenCalledTimes(0);
  saved[0].starred = true;
  await index.refresh(store);
  await index.refresh(store);
  expect(changed).toHaveBeenCalledTimes(1);
});

test('a run that has just ended stays listed while its store is read', async () => {
  const saved = [];
  const { index, live, engine } = indexOver(saved);
  await index.all();
  const pipeline = { fsPath: '/a.mlpipe.json' };
  await index.ofPipeline(pipeline);
  live.publish({ ...runOf('a', 'running'), pipeline, kind: 'started' });

  let release;
  const list = engine.call;
  engine.call = () => new Promise((resolve) => (release = () => resolve(list())));
  saved.push(runOf('a'));
  live.publish({ ...runOf('a'), pipeline, kind: 'finished' });
  expect(await index.ofPipeline(pipeline)).toMatchObject([{ record: { status: 'done' }, isSaved: false }]);
  release();
  expect(await index.all()).toMatchObject([{ ref: { id: 'a' }, isSaved: true }]);
});
