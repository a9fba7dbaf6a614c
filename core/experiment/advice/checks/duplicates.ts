import { countOf, formatCount } from '../../../foundation/base/text';
import { advantage, formatScore, METRICS } from '../../../learn/evaluation/metrics/registry';
import { scorePrediction } from '../../../learn/evaluation/score';
import { concatenateRows } from '../../../learn/evaluation/strata';
import { findColumn, takeColumn, takeIntegers, type Column } from '../../../table/table';
import type { Dataset } from '../../dataset/dataset';
import { everyNth } from '../../dataset/sample-rows';
import { roleOf } from '../../guide/column-roles';
import { droppedColumns } from '../../guide/left-out';
import type { Pipeline } from '../../pipeline/pipeline';
import type { DatasetPart } from '../../dataset/part';
import { countShared, withoutDuplicates, type SomeRows } from '../../dataset/duplicates';
import { indexRange, RandomState } from '../../../foundation/numeric/random';
import { percent, type Evidence, type TableCheck } from '../check';
import { headroom } from '../comparison';

/** Fewer copies than this share of the test rows, or this many, can hardly move a score. */
const LEAST_SHARE = 0.02;
const LEAST_ROWS = 3;
/** Rows made of a few coarse columns coincide by chance, so copies must be this many times as common. */
const TIMES_CHANCE = 3;
/** Ignoring a column of two even values doubles the chance matches, and adds nothing to true copies. This is half way. */
const NEAR_MATCHES = 1.5;
/** Each costs a pass over the table. */
const MOST_COLUMNS_TRIED = 12;
/** Copies that flatter a model by less than this share of the headroom are only worth a note. */
const LEAST_LOSS = 0.03;

/** Fires when test rows match training rows in every feature and the target, far more often than by chance. */
export const duplicates: TableCheck = {
  code: 'duplicates',
  explanation:
    'If these are one record entered twice, the model is being tested on rows it has seen and its scores are too good. If they are different cases that merely look alike, all is well.',
  scan({ pipeline, dataset }) {
    const { train, test } = dataset;
    const isOneFile = test.source === train.source;
    // Rows of different groups are different records, however alike.
    if (isOneFile && (pipeline.data.drop_duplicates || pipeline.split.group !== undefined)) return [];
    if (train.features.columns.length === 0 || test.rows.length === 0) return [];
    // So are rows with different IDs. Another file may number its rows afresh.
    const ids = isOneFile ? idsOf(pipeline, dataset) : [];
    const [known, tested] = [withTarget(train, ids), withTarget(test, ids)];
    const least = Math.max(LEAST_ROWS, LEAST_SHARE * test.rows.length);
    const shared = countShared(known, tested, least);
    if (shared < least || shared < TIMES_CHANCE * countShared(known, scrambled(tested))) return [];
    if (areLookalikes(known, tested, shared)) return [];

    const fix = {
      title: 'Keep one of each repeated row',
      edits: [{ op: 'set', path: ['data', 'drop_duplicates'], value: true }],
    } as const;
    return [
      {
        title: 'Some test rows are also training rows',
        message: `${formatCount(shared)} of the ${countOf(test.rows.length, 'test row')} (${percent(shared / test.rows.length)}) match a training row in every feature and the target.`,
        setting: isOneFile ? ['data', 'path'] : ['split', 'path'],
        fixes: isOneFile ? [fix] : [],
      },
    ];
  },
  review([seen], evidence) {
    // A split by group keeps a group's copies together too.
    if (evidence.open('grouped-rows').some(({ severity }) => severity === 'warning')) return [];
    const { record, leader } = evidence;
    const [metric] = record.metrics;
    const [all, fresh, room] = [leader?.result.test[metric], scoreWithoutCopies(evidence), headroom(record)];
    if (all === undefined || fresh === undefined || !room) return [seen];
    const message = `${seen.message} Without the copies, the test ${METRICS[metric].label} of ${leader!.spec.name} goes from ${formatScore(all)} to ${formatScore(fresh)}.`;
    return [{ ...seen, message, severity: advantage(metric, all, fresh) < LEAST_LOSS * room ? 'info' : 'warning' }];
  },
};

/** Running the fix would also draw another split, whose luck would drown the copies' effect. */
function scoreWithoutCopies({ pipeline, dataset, record, leader }: Evidence): number | undefined {
  const { train, test } = dataset;
  const prediction = leader?.predictions?.test;
  if (!prediction || test.source !== train.source) return undefined;
  const columns = [findColumn(train.source.table, pipeline.data.target)!, ...train.features.columns];
  const isFirst = new Uint8Array(train.features.rows);
  for (const row of withoutDuplicates(columns, concatenateRows([train.rows, test.rows]))) isFirst[row] = 1;
  const weights = test.y.map((_, i) => isFirst[test.rows[i]] * (test.weights?.[i] ?? 1));
  const [metric] = record.metrics;
  return scorePrediction({ y: test.y, weights }, prediction, dataset, [metric])[metric];
}

function idsOf(pipeline: Pipeline, dataset: Dataset): Column[] {
  const named = [pipeline.data.id, pipeline.split.entity].filter((name) => name !== undefined);
  return [
    ...named.map((name) => findColumn(dataset.train.source.table, name)!),
    ...droppedColumns(pipeline, dataset).filter((column) => roleOf(column)?.role === 'id'),
  ];
}

/**
 * Coarse columns that go together, as age and years married do, coincide more often than shuffled ones. But such rows
 * also come one column short of a match, and true copies stand alone. One column is allowed that, as a visit's number is.
 */
function areLookalikes(known: SomeRows, tested: SomeRows, shared: number): boolean {
  const without = ({ columns, rows }: SomeRows, at: number): SomeRows => ({ columns: columns.toSpliced(at, 1), rows });
  const loose = everyNth(known.columns.length, MOST_COLUMNS_TRIED).filter(
    (at) => countShared(without(known, at), without(tested, at)) >= NEAR_MATCHES * shared,
  );
  return loose.length > 1;
}

function withTarget({ features, rows, y }: DatasetPart, ids: readonly Column[]): SomeRows {
  const values = new Float64Array(features.rows);
  for (let i = 0; i < rows.length; i++) values[rows[i]] = y[i];
  return { rows, columns: [...new Set([...ids, ...features.columns]), { name: '', type: 'numeric', values }] };
}

/** Rows of the same values that are copies of nothing, because each column is shuffled apart. */
function scrambled({ columns, rows }: SomeRows): SomeRows {
  const random = new RandomState(0);
  return {
    rows: indexRange(rows.length),
    columns: columns.map((column) => takeColumn(column, takeIntegers(rows, random.permutation(rows.length)))),
  };
}
