import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runPipeline } from '../../core/experiment/training/run';
import { RandomState } from '../../core/foundation/numeric/random';
import { readPipelineSource } from '../../core/experiment/pipeline/source';

const TARGETS = ['two', 'many', 'amount'];
// The last two clash with an output's name and with every object's prototype.
const HEADER = ['size', 'drift', 'level', 'colour', 'cabin', 'seen', 'prediction', '__proto__', ...TARGETS];

/** Every type of column, with missing cells. `fresh` rows also hold categories and dates that training did not. */
function drawCsv(seed: number, rows: number, fresh: boolean): string {
  const random = new RandomState(seed);
  const oneOf = <T>(items: T[]) => items[Math.floor(items.length * random.uniform() ** 1.7)];
  const sometimes = (cell: string | number) => (random.below(9) ? cell : '');
  const lines = Array.from({ length: rows }, () => {
    const size = Math.round(10 * Math.exp(3 * random.uniform())) / 10;
    const drift = Math.round(400 * random.uniform() - 200) / 100;
    const level = oneOf([0, 1, 2.5, 7, ...(fresh ? [9] : [])]);
    const colour = oneOf(['red', 'grün', 'blue', 'pink', 'grey', 'teal', ...(fresh ? ['new', 'odd'] : [])]);
    const cabin = `${oneOf(['A', 'B', 'C'])}${oneOf(['/', ' / '])}${random.below(40)}${oneOf(['/P', '/S', '', '/ S/2', '/P Q'])}`;
    const seen = new Date(Date.UTC(fresh ? 1890 : 1995, 0, 1, random.below((fresh ? 250 : 30) * 8766)));
    const score = Math.log(size) + drift + level / 3 + Number(colour === 'red') + 2 * random.uniform();
    return [
      ...[size, sometimes(drift), sometimes(level), sometimes(colour), sometimes(cabin)],
      ...[sometimes(seen.toISOString().slice(0, 19)), random.below(3), oneOf(['true', 'false'])],
      ...[
        score > 4 ? 'yes' : 'no',
        'abcd'[Math.max(0, Math.min(3, Math.floor(score - 1.5)))],
        Math.exp(score / 2).toFixed(3),
      ],
    ].join(',');
  });
  return [HEADER.join(','), ...lines].join('\n');
}

/** Steps that leave complete, scaled numbers. */
export const USUAL_STEPS = [
  { type: 'DropColumns', columns: ['cabin', 'seen'] },
  { type: 'SimpleImputer' },
  { type: 'OneHotEncoder' },
  { type: 'StandardScaler' },
];

/** Trains `models` on generated files in `folder`, to predict "two" or "many" classes or an "amount". */
export function runOnGeneratedData(folder: string, target: string, models: object[], data: object = {}) {
  writeFileSync(join(folder, 'train.csv'), drawCsv(1, 400, false));
  writeFileSync(join(folder, 'test.csv'), drawCsv(2, 300, true));
  const pipeline = {
    data: { path: 'train.csv', target, drop: TARGETS.filter((name) => name !== target), ...data },
    split: { path: 'test.csv' },
    cv: { folds: 2 },
    steps: USUAL_STEPS,
    models,
  };
  writeFileSync(join(folder, 'export.mlpipe.json'), JSON.stringify(pipeline));
  return runPipeline(readPipelineSource(join(folder, 'export.mlpipe.json')), { threads: 1 });
}
