import type { Params } from '../../../foundation/base/params';
import { quote } from '../../../foundation/base/text';
import { isJsonObject, listOf, objectOf } from '../../../foundation/base/json-values';
import {
  argumentsOf,
  asEntry,
  bareName,
  byEachName,
  lookUp,
  moved,
  needless,
  NoReplacement,
  replaced,
  type Respelling,
  type Restating,
  type WrittenFile,
} from './respelling';

// scikit-learn's ways to say which rows judge a model, and by what.

const CV_KEYS = { n_splits: 'folds', n_folds: 'folds', n_repeats: 'repeats', random_state: 'seed' };
const SHUFFLED = { kind: 'shuffle-split', folds: 10, test_size: 0.1 };

/** Each with scikit-learn's defaults, and the key of `split` that it needs. */
const SPLITTERS: Readonly<Record<string, readonly [cv: Params, needs?: 'group' | 'order']>> = {
  KFold: [{ stratify: false }],
  StratifiedKFold: [{}],
  RepeatedKFold: [{ repeats: 10, stratify: false }],
  RepeatedStratifiedKFold: [{ repeats: 10 }],
  ShuffleSplit: [{ ...SHUFFLED, stratify: false }],
  StratifiedShuffleSplit: [SHUFFLED],
  LeaveOneOut: [{ kind: 'leave-one-out' }],
  GroupKFold: [{ stratify: false }, 'group'],
  StratifiedGroupKFold: [{}, 'group'],
  GroupShuffleSplit: [{ kind: 'shuffle-split', folds: 5, test_size: 0.2 }, 'group'],
  LeaveOneGroupOut: [{ kind: 'leave-one-out' }, 'group'],
  TimeSeriesSplit: [{}, 'order'],
};

const splitterOf = (cv: unknown) => bareName(asEntry(cv).type);

/** scikit-learn's `cv` argument: a number of folds, None, or a splitter. */
export function restateCv(written: unknown, { file, notes }: Restating): Params {
  if (typeof written === 'number' || (typeof written === 'string' && /^\d+$/.test(written)))
    return { folds: Number(written) };
  const type = splitterOf(written);
  const [defaults, needs] = lookUp(SPLITTERS, type) ?? [];
  if (type && !defaults)
    throw new NoReplacement(`There is no splitter ${quote(type)}; choose from ${Object.keys(SPLITTERS).join(', ')}.`);
  if (needs && objectOf(file.split)[needs] === undefined)
    notes.push(`For ${type}, also name the column that ${needs}s the rows: "split": { "${needs}": "…" }.`);
  const given = Object.entries(argumentsOf(asEntry(written))).filter(([, value]) => value !== null);
  const cv = { ...defaults, ...Object.fromEntries(given.map(([key, value]) => [lookUp(CV_KEYS, key) ?? key, value])) };
  // The default size is only for when neither is given.
  if ('train_size' in cv && !given.some(([key]) => key === 'test_size')) delete cv.test_size;
  return Object.keys(cv).length ? cv : { folds: 5 };
}

/** scikit-learn's `scoring`, ahead of any metrics that the file has. */
export function restateScoring(scoring: unknown, file: Params): unknown[] {
  const given = isJsonObject(scoring) ? Object.values(scoring) : [scoring].flat();
  return [...new Set([...given, ...listOf(file.metrics)])];
}

export function* validationRespellings(written: WrittenFile): Generator<Respelling> {
  const { file } = written;
  const { cv, split } = file;
  const isOff = cv === false || (typeof cv === 'string' && /^false$/i.test(cv));
  if (cv !== undefined && !isOff && (!isJsonObject(cv) || 'type' in cv) && !Array.isArray(cv)) {
    const reason = splitterOf(cv) ? 'Folds are described here, not named by a class' : '"cv" is an object here';
    yield replaced(written, { covers: ['cv'], reason, restate: (restating) => [restateCv(cv, restating)] });
  } else {
    for (const [key, value] of Object.entries(objectOf(cv))) {
      const ours = lookUp(CV_KEYS, key);
      if (ours) yield moved(['cv', key], ['cv', ours], value, objectOf(cv));
      if (key === 'scoring') yield moved(['cv', key], ['metrics'], restateScoring(value, file), objectOf(cv));
    }
  }
  if (typeof split === 'number')
    yield replaced(written, {
      covers: ['split'],
      reason: '"split" is an object here',
      restate: () => [{ test_size: split }],
    });
  yield* splitRespellings(written, objectOf(split));
  yield* strayKeys(file);
}

function* splitRespellings(written: WrittenFile, split: Params): Generator<Respelling> {
  if ('random_state' in split)
    yield moved(['split', 'random_state'], ['split', 'seed'], split.random_state, split, defaultsNote(split));
  if ('groups' in split) yield moved(['split', 'groups'], ['split', 'group'], split.groups, split);
  const { stratify, shuffle } = split;
  if (stratify === null || (typeof stratify === 'string' && !/^(true|false)$/i.test(stratify))) {
    const reason = '"stratify" is true or false here, and goes by the target';
    yield replaced(written, {
      covers: ['split', 'stratify'],
      reason,
      restate: () => [stratify !== null && stratify !== 'None'],
    });
  }
  const setting = ['split', 'shuffle'];
  if (shuffle === true) yield needless(setting, 'a split shuffles the rows unless it has an "order"');
  if (shuffle === false) {
    const message =
      'To hold out the last rows, name a column that orders them; write "order": "…" in place of "shuffle".';
    yield { setting, covers: setting, inKey: true, message };
  }
}

/** Someone who gives a random_state expects the tutorial's rows, which our other defaults would not give. */
function defaultsNote(split: Params): string {
  const differing = [
    ...('test_size' in split || 'train_size' in split ? [] : ['"test_size": 0.25']),
    ...('stratify' in split ? [] : ['"stratify": false']),
  ];
  return differing.length ? `For train_test_split’s own defaults, add ${differing.join(', ')}.` : '';
}

const STRAY_KEYS = byEachName<readonly string[]>({
  'random_state seed': ['split', 'seed'],
  test_size: ['split', 'test_size'],
  train_size: ['split', 'train_size'],
  groups: ['split', 'group'],
  'n_splits folds': ['cv', 'folds'],
  n_repeats: ['cv', 'repeats'],
  train_test_split: ['split'],
  'preprocessor preprocessing': ['steps'],
});

function* strayKeys(file: Params): Generator<Respelling> {
  for (const [key, value] of Object.entries(file)) {
    let to = lookUp(STRAY_KEYS, key);
    // Setting a key of "split" would bring back the test rows that false turns off.
    if (to?.[0] === 'split' && file.split === false) to = to[1] === 'seed' ? ['cv', 'seed'] : undefined;
    const note = to?.join() === 'split,seed' ? defaultsNote({ ...file, ...objectOf(file.split) }) : '';
    if (to?.[0] === 'steps') yield moved([key], to, [...[value].flat(), ...listOf(file.steps)], file);
    else if (to) yield moved([key], to, value, file, note);
    else if (key === 'scoring') yield moved([key], ['metrics'], restateScoring(value, file), file);
    else if (/^(model|estimator)$/.test(key))
      yield moved([key], ['models'], [...listOf(file.models), asEntry(value)], file);
    else if (key === 'n_jobs') yield needless([key], 'a run uses every core');
  }
}
