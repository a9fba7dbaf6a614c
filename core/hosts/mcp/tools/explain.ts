import * as z from 'zod';
import { sum } from '../../../foundation/numeric/summary';
import { chooseModel } from '../../../experiment/record/choose-model';
import { explainFileWithCells } from '../../../views/explain/explain-rows';
import { overviewOfRun } from '../../../views/explain/overview';
import { describeCell } from '../../../views/explain/trend';
import { summariseNotes, summariseWarnings } from '../summaries';
import { defineTool, modelInput, tableInput } from '../tool';

const MOST_DRIVERS = 12;
const MOST_REASONS = 6;

export const explainTool = defineTool({
  name: 'explain',
  title: 'Explain a model',
  description:
    'Without "data", says in plain words how good a model is and which columns drive it. With "data", says why it predicts what it does for the first rows of that table: "base" plus a row’s contributions is its "value".',
  effect: 'reads',
  input() {
    const { data, sheet } = tableInput('The rows to explain');
    return {
      ...modelInput(),
      data: data.optional(),
      sheet,
      rows: z.int().min(1).max(50).default(5).describe('How many rows to explain.'),
      class: z.string().optional().describe('The class whose probability is explained. Default: the positive one.'),
    };
  },
  async call(input, { workspace, signal, report }) {
    const run = await workspace.openRun(input.run);
    const { name: model } = chooseModel(run.record, input.model);
    workspace.refuseCustomSteps(run.pipeline, model);
    const access = { model, signal, trusted: workspace.trusted, threads: workspace.threads };
    const warnings = summariseWarnings(run.record);
    report('Explaining');
    if (input.data === undefined) {
      const overview = await overviewOfRun(run, access);
      return { warnings, ...overview, drivers: overview.drivers.slice(0, MOST_DRIVERS) };
    }
    const { explanation, cellOf } = await explainFileWithCells(run, workspace.folders.admit(input.data), {
      ...access,
      sheet: input.sheet,
      class: input.class,
      maxRows: input.rows,
      onProgress: (done, total) => report('Explaining', done / total),
    });
    const rows = explanation.rows.slice(0, input.rows).map(({ contributions, ...row }, index) => {
      const ranked = Object.entries(contributions).sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
      const reasons = ranked.slice(0, MOST_REASONS).map(([column, contribution]) => {
        const { cell, type } = cellOf(index, column);
        return { column, cell: describeCell(cell, type), contribution };
      });
      return { ...row, reasons, other_columns: sum(ranked.slice(MOST_REASONS).map(([, rest]) => rest)) };
    });
    return { warnings, ...explanation, rows, notes: summariseNotes(explanation.notes) };
  },
});
