import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project } from '../../support/project';

const PAGE = readFileSync('docs/tutorial.md', 'utf8').replaceAll('\r\n', '\n');

test('the tutorial’s commands work, and show what it says they show', () => {
  const files = project({ 'customers.csv': readFileSync('samples/customers.csv') });
  const printed = {};
  let firstRun;
  for (const [, name, language, block] of PAGE.matchAll(/(?:as `([^`]+)`:\n\n)?```(\w+)\n([^]*?)```/g)) {
    if (language !== 'sh') files.write(name, block);
    for (const line of language === 'sh' ? block.trim().split('\n') : []) {
      const { status, stdout, stderr } = files.cli(...line.replace('FIRST_RUN', firstRun).split(' ').slice(1));
      expect(status, `${line}\n${stderr}`).toBe(0);
      firstRun ??= /Saved as run (\S+)/.exec(stdout)?.[1];
      printed[line.split(' ').slice(1, 3).join(' ')] = stdout;
    }
  }

  expect(printed['inspect customers.csv']).toMatch(/^1,200 rows/);
  const drivers = printed['explain latest'].split('Direction\n')[1].match(/^\w+/gm);
  expect(drivers.slice(0, 3)).toEqual(expect.arrayContaining(['tenure_months', 'contract']));
  expect(printed['compare FIRST_RUN']).toMatch(/ROC AUC .*worse/i);
  const [, leaver, stayer, gap] = files.read('predictions.csv').split('\n');
  expect([leaver, stayer, gap].map((row) => row.split(',')[10])).toEqual([
    'yes',
    'no',
    expect.stringMatching(/yes|no/),
  ]);
  expect(printed['explain FIRST_RUN']).toMatch(/Line 2, predicted "yes"\n +The average row[^]*tenure_months = 2 +\+/);
});
