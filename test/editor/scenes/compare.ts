import { scene } from '../harness/ui';
import { LOGISTIC, pipelineOf } from '../ui/moves';
import { openAlone, savedRun } from '../ui/report-moves';

scene('two runs compared', async (editor) => {
  const full = pipelineOf(LOGISTIC);
  const runs = [
    await savedRun(editor, 'without-contract', {
      ...full,
      data: { ...full.data, drop: ['contract', 'support_calls'] },
    }),
    await savedRun(editor, 'every-column', full),
  ];
  await openAlone(
    editor,
    'mlpipe.compareRuns',
    runs.map(({ ref }) => ref),
  );
  await editor.picture('compare');
});
