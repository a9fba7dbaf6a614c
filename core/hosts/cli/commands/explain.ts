import { writeFile } from 'node:fs/promises';
import {
  describeScale,
  formatChange,
  formatEffect,
  formatOutput,
  METHOD_WORDS,
} from '../../../foundation/base/explanation-words';
import { countOf, quote } from '../../../foundation/base/text';
import type { Run } from '../../../experiment/record/run';
import { findRun } from '../../../experiment/store/find';
import { openRun } from '../../../experiment/store/open';
import { writeOutput } from '../../../experiment/store/output-file';
import { InputError } from '../../../foundation/base/errors';
import { sum } from '../../../foundation/numeric/summary';
import { explainFileWithCells, type ExplainedRow, type FileExplanation } from '../../../views/explain/explain-rows';
import { overviewOfRun, type RunOverview } from '../../../views/explain/overview';
import { describeCell } from '../../../views/explain/trend';
import { CsvText } from '../../../views/predict/output/csv-text';
import { threadsOf, type Command } from '../command';
import { CSV_FLAGS, csvOptionsOf, formatNotes, throwWithFlagNames } from '../csv-flags';
import { formatTable, print, printJson, shortPath, tell, wrap } from '../output';

/** What a person reads in a terminal. `--json` and `--out` have every row and column. */
const ROWS_SHOWN = 5;
const COLUMNS_SHOWN = 6;
const DRIVERS_SHOWN = 12;
const ROWS_PER_WRITE = 1000;

export const explainCommand: Command = {
  name: 'explain',
  operands: 'RUN [DATA]',
  summary: 'Say what drives a saved model, or why it predicts what it does for each row of DATA',
  flags: ['model', 'class', 'raw', 'out', ...CSV_FLAGS],
  async run([id, data], flags, signal) {
    const { json, out, model } = flags;
    const run = await openRun(await findRun(id, flags));
    const access = { model, threads: threadsOf(flags), signal };
    if (data === undefined) {
      const stray = (['class', 'raw', 'out'] as const).find((name) => flags[name] !== undefined);
      if (stray) throw new InputError(`--${stray} is for the rows of a table; the form is "mlpipe explain RUN DATA".`);
      const overview = await overviewOfRun(run, access);
      if (json) printJson(overview);
      else print(...formatOverview(run, overview));
      return;
    }

    const isWhole = json || out !== undefined;
    const options = { ...access, class: flags.class, raw: flags.raw, csv: csvOptionsOf(flags), sheet: flags.sheet };
    const found = await explainFileWithCells(run, data, {
      ...options,
      maxRows: isWhole ? undefined : ROWS_SHOWN + 1,
    }).catch(throwWithFlagNames);
    const { explanation, sources } = found;
    if (out !== undefined) {
      const guarded = [[data, 'the data being explained'] as const, ...sources];
      await writeOutput(out, guarded, (file) =>
        writeFile(file, csvPieces(explanation, /\.tsv$/i.test(out) ? '\t' : ',')),
      );
      tell(`Explained ${countOf(explanation.rows.length, 'row')} with ${explanation.model}, into ${shortPath(out)}.`);
    }
    if (json) printJson(explanation);
    else if (!isWhole) print(...formatRows(run, found));
    if (explanation.notes.length > 0) tell(formatNotes(explanation.notes).join('\n'));
  },
};

function formatOverview({ record }: Run, { model, summary, drivers, unit, class: label, note }: RunOverview): string[] {
  const moved =
    record.classes.length > 2
      ? `the classes' ${unit}`
      : `the predicted ${describeScale(unit, record.data.target, label)}`;
  const rows = drivers
    .slice(0, DRIVERS_SHOWN)
    .map(({ column, effect, trend }) => [column, formatEffect(effect, unit), trend ?? '']);
  const width = Math.max(0, ...rows.map((row) => row[1].length));
  const table = formatTable(
    [['Column', 'Effect', 'Direction'], ...rows.map((row) => row.with(1, row[1].padStart(width)))],
    80,
  );
  return [
    ...wrap(`${model}: ${summary.join(' ')}`),
    '',
    ...(rows.length
      ? [...wrap(`How far ${moved} moves when a column takes another row's value:`), '', ...table]
      : ['It uses no column.']),
    ...(drivers.length > DRIVERS_SHOWN ? [`… and ${countOf(drivers.length - DRIVERS_SHOWN, 'weaker column')}`] : []),
    '',
    ...wrap(note),
  ];
}

function formatRows(
  { record }: Run,
  { explanation, cellOf }: Awaited<ReturnType<typeof explainFileWithCells>>,
): string[] {
  const { model, scale, method, base, rows } = explanation;
  const measure = describeScale(scale, record.data.target, explanation.class);
  const blocks = rows.slice(0, ROWS_SHOWN).flatMap(({ line, prediction, value, contributions }, row) => {
    if (value === null) return ['', `Line ${line} has no prediction.`];
    const ranked = Object.entries(contributions)
      .filter(([, change]) => change !== 0)
      .sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
    const rest = ranked.length > COLUMNS_SHOWN + 1 ? ranked.splice(COLUMNS_SHOWN) : [];
    const steps = ranked.map(([name, change]) => {
      const { cell, type } = cellOf(row, name);
      return [`${name} = ${describeCell(cell, type)}`, formatChange(change, scale)];
    });
    if (rest.length)
      steps.push([countOf(rest.length, 'other column'), formatChange(sum(rest.map(([, change]) => change)), scale)]);
    const table = [['The average row', formatOutput(base, scale)], ...steps, ['This row', formatOutput(value, scale)]];
    const width = Math.max(...table.map(([, number]) => number.length));
    const lines = formatTable(table.map(([label, number]) => [label, number.padStart(width)]));
    return [
      '',
      `Line ${line}${typeof prediction === 'string' ? `, predicted ${quote(prediction)}` : ''}`,
      ...lines.map((text) => `  ${text}`),
    ];
  });
  return [
    ...wrap(`What each column adds to the ${measure} that ${model} predicts. ${METHOD_WORDS[method]}.`),
    ...blocks,
    ...(rows.length > ROWS_SHOWN
      ? ['', `These are the first ${ROWS_SHOWN} rows. For all of them, add --out FILE or --json.`]
      : []),
  ];
}

function* csvPieces({ base, rows }: FileExplanation, delimiter: string): Generator<string> {
  const csv = new CsvText(delimiter);
  const names = Object.keys(rows.find(({ value }) => value !== null)?.contributions ?? {});
  const header = ['line', 'prediction', 'value', 'base', ...names.map((name) => `contribution_${name}`)];
  yield `${header.map((name) => csv.cell(name)).join(delimiter)}\n`;
  const lineOf = ({ line, prediction, value, contributions }: ExplainedRow): string => {
    const label = typeof prediction === 'string' ? csv.cell(prediction) : prediction;
    const numbers =
      value === null
        ? [null, null, ...names.map(() => null)]
        : [value, base, ...names.map((name) => contributions[name])];
    return `${[line, label, ...numbers].join(delimiter)}\n`;
  };
  for (let first = 0; first < rows.length; first += ROWS_PER_WRITE)
    yield rows
      .slice(first, first + ROWS_PER_WRITE)
      .map(lineOf)
      .join('');
}
