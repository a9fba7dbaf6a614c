import type { Fix } from '../../../foundation/base/json-edits';
import { quote, quoteList } from '../../../foundation/base/text';
import { findColumn } from '../../../table/table';
import { roleOf } from '../../guide/column-roles';
import { droppedColumns } from '../../guide/left-out';
import type { Pipeline } from '../../pipeline/pipeline';
import type { Observation, TableCheck } from '../check';
import { dropColumnsFix, forgetColumns, stepsNaming } from '../edits';
import { traitsOfStep } from '../../../learn/steps/registry';

/** Fires for a feature that names rows, such as `PassengerId`. One that is already left out is marked as handled. */
export const idColumn: TableCheck = {
  code: 'id-column',
  explanation:
    'A model can memorise IDs, or pick up the order in which the file was put together, and neither helps with a new row.',
  scan({ pipeline, dataset }) {
    const { features, source } = dataset.train;
    const found = features.columns.flatMap((column): Observation[] => {
      const { name } = column;
      const isConsumed = stepsNaming(pipeline, name).some((step) => traitsOfStep(step).consumesColumns);
      const { order, group, entity } = pipeline.split;
      const role = isConsumed || [order, group, entity].flat().includes(name) ? undefined : roleOf(column);
      if (role?.role !== 'id') return [];
      const fixes = [
        ...(pipeline.data.id === undefined ? [useAsId(pipeline, name)] : []),
        dropColumnsFix(pipeline, [name]),
      ];
      return [
        {
          title: `${quote(name)} looks like an ID`,
          message: `${quote(name)} ${role.reason}, yet it is a feature.`,
          columns: [name],
          setting: ['data'],
          fixes,
        },
      ];
    });

    const idle = [
      ...(pipeline.data.id === undefined ? [] : [findColumn(source.table, pipeline.data.id)!]),
      ...droppedColumns(pipeline, dataset),
    ];
    const ids = [...new Set(idle)].filter((column) => roleOf(column)?.role === 'id');
    if (ids.length === 0) return found;
    const names = ids.map(({ name }) => name);
    const message = ids
      .slice(0, 3)
      .map((column) => `${quote(column.name)} ${roleOf(column)!.reason}, so it is already left out.`);
    return [
      ...found,
      {
        title: `${quoteList(names, 3)} ${names.length > 1 ? 'are IDs' : 'is an ID'}`,
        message: message.join(' '),
        columns: names,
        handled: true,
      },
    ];
  },
  // Leaving out an ID that repeats does not stop a model from recognising its rows.
  review(seen, { open }) {
    const grouping = open('grouped-rows').flatMap(({ columns }) => columns);
    return seen.filter(({ columns = [] }) => !columns.some((name) => grouping.includes(name)));
  },
};

function useAsId(pipeline: Pipeline, column: string): Fix {
  return {
    title: `Use ${quote(column)} only to name rows`,
    edits: [{ op: 'set', path: ['data', 'id'], value: column }, ...forgetColumns(pipeline, [column])],
  };
}
