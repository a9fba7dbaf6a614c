import { COLUMN_TYPES } from '../../../table/table';
import { defineColumnStep } from '../define';

export const dropColumns = defineColumnStep({
  type: 'DropColumns',
  summary:
    'Removes the columns named. Use it for columns that an earlier step made, or that only one model should do without.',
  accepts: COLUMN_TYPES,
  traits: { consumesColumns: true, wantsNamedColumns: true },
  params: () => ({}),
  fit: () => null,
});
