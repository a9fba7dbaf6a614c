import { expect, test, vi } from 'vitest';
import { splitItems, splitQuestion } from '../../../extension/training/split-items';

vi.mock('vscode', () => ({ ThemeIcon: Object }));

const trial = { isPresumed: true, gaps: [], metric: 'r2', shuffled: 0.9, strict: 0.5, isLower: true } as const;
const shops = { ...trial, kind: 'group', column: 'shop', subject: 'shops' } as const;
const years = { ...trial, kind: 'order', column: 'year', subject: 'rows' } as const;

test('things over time get one question, whose first answer is the likelier', () => {
  expect(splitQuestion([years, shops])).toBe('Will you predict later periods of these shops, new ones, or both?');
  expect(splitItems([years, shops]).map(({ label, value }) => [label, value])).toEqual([
    ['Later periods of these shops', { kind: 'order', column: 'year' }],
    ['New shops', { kind: 'group', column: 'shop' }],
    ['Both: later periods of new shops', { kind: 'both', group: 'shop', order: 'year' }],
    ['Rows like these', { kind: 'shuffle' }],
  ]);
});

test('Enter takes the file’s order, but not a date that may only describe the rows', () => {
  expect(splitItems([{ ...years, column: true }])[0].detail).toContain('the last rows of the file');
  expect(splitItems([{ ...years, isPresumed: false }])[0].value).toEqual({ kind: 'shuffle' });
});
