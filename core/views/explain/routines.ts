// The work that explanations hand to threads. Importing this module makes all of it known there.
import { defineRoutine } from '../../foundation/threads/routine';
import type { Table } from '../../table/table';
import { dependenceOf } from './dependence';
import './difficulty';
import './learning-routine';
import { movementsOf } from './movement';
import './segment-search';
import { contributionsOf, type ContributionsAsked } from './shapley/contributions';
import { outputOf, predictWith, scaleOf, type Subject } from './subject';
import './tree-diagram';

export const MOVEMENTS = defineRoutine('explain.movements', movementsOf);
export const DEPENDENCE = defineRoutine('explain.dependence', dependenceOf);

export const CONTRIBUTIONS = defineRoutine(
  'explain.contributions',
  (subject: Subject, { rows, ...question }: ContributionsAsked & { readonly rows: Table }, threads) =>
    contributionsOf(subject, rows, question, threads),
);

/** For a table of one row: the class that is predicted, and the output for each class or the one value. */
export const PREDICT_ONE = defineRoutine('explain.predict', async (subject: Subject, row: Table, threads) => {
  const prediction = await predictWith(subject, row, threads);
  return {
    scale: scaleOf(subject, prediction),
    predicted: subject.classes ? prediction.values[0] : undefined,
    outputs: Array.from({ length: subject.classes || 1 }, (_, k) => outputOf(subject, prediction, k)[0]),
  };
});
