// A worker's bundle holds no schemas, so a fit that reaches for one fails there and in no test that runs from source.
import { expect, test } from 'vitest';
import { everyType, TABLE } from '../../support/every-type';
import { project } from '../../support/project';

test.each(['classification', 'regression'])('every type for %s is fitted by the built worker', (task) => {
  const models = everyType(task);
  const files = project({
    't.csv': TABLE,
    'a.mlpipe.json': { data: { path: 't.csv', target: 'y', task }, cv: { folds: 2 }, models },
  });
  const { status, stderr, json } = files.cli('run', 'a.mlpipe.json', '--json', '--no-save');
  expect([status, stderr]).toEqual([0, '']);
  expect(json().models).toHaveLength(models.length);
});
