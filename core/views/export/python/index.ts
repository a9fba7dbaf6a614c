import { readTable } from '../../../table/read';
import { resolveCandidates } from '../../../experiment/pipeline/candidates';
import type { ModelSpec } from '../../../experiment/pipeline/pipeline';
import { orderColumnsOf } from '../../../experiment/pipeline/validation-spec';
import { likeRun } from '../../../experiment/dataset/read-alike';
import { findFiles, type FoundFile } from '../../../experiment/dataset/run-files';
import { chooseModel, requireFitted } from '../../../experiment/record/choose-model';
import type { InputColumn, Run } from '../../../experiment/record/run';
import { baselineSpec } from '../../../experiment/training/plan';
import { assemble } from './assemble';
import './dates';
import { isNumeral, labelsOf } from './labels';
import { experimentFunction, MAIN_FUNCTION } from './main-function';
import { modelsFunction } from './models-function';
import { pathConstants } from './paths';
import { columnTypes, type FileLayout, readingFunction, type ReadingNeeds } from './reading';
import { measureFunction, scoringOf } from './scoring';
import { foldsFunction, splitFunction, usableRowsFunction } from './splitting';
import { define, layOut, list, text } from './syntax';

export interface PythonExportOptions {
  /** Default: every model that finished. */
  readonly model?: string;
  /** Where the caller will write the script, which finds the data from there. */
  readonly outPath: string;
}

/** The text of a scikit-learn script that rebuilds a run. */
export async function exportPython(run: Run, { model, outPath }: PythonExportOptions): Promise<string> {
  const { record, pipeline, source } = run;
  const models = modelsToExport(run, model);

  const { inputs } = await run.rows();
  const needs = readingNeeds(run, inputs);
  const labels = labelsOf(run);

  const reader = readingFunction('read_table', 'COLUMNS', record.data, needs);
  const columns = layOut('COLUMNS = ', columnTypes(record.data, needs));
  const [training, test] = await findFiles(source.path, record.data);
  let testFile = test && (await layoutOfTestFile(run, test));
  if (testFile && readingFunction('read_table', 'COLUMNS', testFile, needs) === reader) {
    if (layOut('COLUMNS = ', columnTypes(testFile, needs)) === columns) testFile = undefined;
  }

  const notFeatures = [...needs.used].filter(
    (name) => name !== record.data.target && !record.data.features.includes(name),
  );
  const constants = [
    ...pathConstants({ DATA: training.path, TEST_DATA: test?.path }, outPath),
    `TARGET = ${text(record.data.target)}`,
    record.data.weight !== undefined && `WEIGHT = ${text(record.data.weight)}`,
    record.positive !== undefined && `POSITIVE = ${labels.of(record.positive)}`,
    pipeline.cv && layOut('SCORING = ', scoringOf(record)),
    columns,
    testFile && layOut('TEST_COLUMNS = ', columnTypes(testFile, needs)),
  ];
  const features = inputs.map(({ name, type }) => ({ name, type, numerals: needs.numerals.has(name) }));
  const functions = [
    reader,
    testFile && readingFunction('read_test_table', 'TEST_COLUMNS', testFile, needs),
    usableRowsFunction(run, labels, needs.numerals),
    splitFunction(run, testFile ? 'read_test_table' : 'read_table'),
    define('features_of(table)', [
      ['others = ', list(['TARGET', ...notFeatures.map(text)])],
      'return table[[name for name, kind in COLUMNS.items() if kind != "unused" and name not in others]]',
    ]),
    pipeline.cv && foldsFunction(run, pipeline.cv),
    await modelsFunction(run, models, features, labels),
    measureFunction(record),
    experimentFunction(run, models),
    MAIN_FUNCTION,
  ];
  const written = (parts: unknown[]) => parts.filter((part) => typeof part === 'string');
  return assemble((packages) => docstring(packages, models), written(constants).join('\n'), written(functions));
}

function docstring(packages: readonly string[], models: readonly ModelSpec[]): string {
  const hasRandomThresholds = models.flatMap(resolveCandidates).some(({ params }) => params.extra_trees === true);
  const caveat = hasRandomThresholds
    ? "\nscikit-learn's boosting has no random thresholds (extra_trees), so its scores will only be close."
    : '';
  return `"""An mlpipe experiment, rebuilt with scikit-learn. Run it, or paste it into a notebook.

    pip install "scikit-learn>=1.9" ${['pandas', ...packages].join(' ')}

With --dask ADDRESS, searches run on a Dask cluster; that needs "dask[distributed]" too.
Models that draw random numbers agree with mlpipe in distribution, not digit for digit.${caveat}
"""`;
}

function modelsToExport({ record, pipeline }: Run, name: string | undefined): ModelSpec[] {
  const finished = record.models.filter(({ status }) => status === 'ok');
  const wanted = name === undefined && finished.length ? finished : [requireFitted(chooseModel(record, name))];
  return wanted.map(
    (result) =>
      pipeline.models.find((model) => model.name === result.name) ??
      baselineSpec(result.name, record.task, result.best_params),
  );
}

function readingNeeds({ record, pipeline: { data, split } }: Run, inputs: readonly InputColumn[]): ReadingNeeds {
  const levelsOf = new Map(inputs.map(({ name, levels }) => [name, levels]));
  const numerals = (record.data.format.columns ?? [])
    .filter(
      ({ name, labels }) =>
        labels === 'numbers' && (name === data.target ? record.classes : (levelsOf.get(name) ?? [])).every(isNumeral),
    )
    .map(({ name }) => name);
  const others = [
    data.weight,
    split.group,
    ...orderColumnsOf(split),
    ...data.filter.map(({ column }) => column),
  ].filter((name) => name !== undefined);
  return {
    used: new Set([data.target, ...record.data.features, ...others]),
    numerals: new Set(numerals),
  };
}

/** A run keeps only the training file's layout. If the test file has gone, it is taken to be laid out alike. */
async function layoutOfTestFile(run: Run, { path, state }: FoundFile): Promise<FileLayout | undefined> {
  if (state === 'missing') return undefined;
  const alike = likeRun(run.record, (await run.rows()).inputs);
  const { format, notes, table } = await readTable(path, { csv: run.pipeline.data.csv, ...alike });
  return { format, notes, columns: table.columns };
}
