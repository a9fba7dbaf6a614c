import { quoteList } from '../../../foundation/base/text';
import { findColumn } from '../../../table/table';
import type { Giveaway } from '../../guide/giveaways';
import { giveawaysOf } from '../../guide/left-out';
import { describeReliance, relianceOn } from '../../guide/measures/reliance';
import { measureOnce, namesOfColumns } from '../../guide/measures/remember';
import { orderColumnsOf } from '../../pipeline/validation-spec';
import type { DataEvidence, Evidence, Observation, TableCheck } from '../check';
import { skillOf } from '../comparison';
import { dropColumnsFix, putBackFix } from '../edits';
import { identifiersOf } from '../entity-traits';

/** Each adds a sentence to the message. */
const MOST_MEASURED = 4;
/** A real leak would give the run's leader at least this skill, even on new groups or later rows. */
const LEAST_SKILL = 0.7;

export const LEAK_EXPLANATION =
  'A column this good is often the answer in another form, or something recorded after the fact. Keep it only if you will really know it before you need the prediction.';

/** Reports the giveaways: those in use as a warning, and those under `data.drop` as handled. */
export const leakage: TableCheck = {
  code: 'leakage',
  explanation: LEAK_EXPLANATION,
  async scan(evidence) {
    const { pipeline, dataset, remember } = evidence;
    const about = ['leaks', namesOfColumns(dataset.train.features.columns), pipeline.data.drop];
    const found = await measureOnce(dataset, about, async () => giveawaysOf(pipeline, dataset), remember);
    // A date foretells a target that drifts, but only between known rows. Splitting by that date has dealt with it.
    const ofTime = ({ columns }: Giveaway): boolean =>
      columns.every((name) => orderColumnsOf(pipeline.split).includes(name));
    const entity = pipeline.split.entity ?? pipeline.split.group;
    const identifies = entity !== undefined && found.length > 0 && identifiersOf(dataset, entity);
    const ofEntity = ({ columns }: Giveaway): boolean => identifies && columns.length === 1 && identifies(columns[0]);
    const giveaways = found.filter((giveaway) => giveaway.isCertain || !(ofTime(giveaway) || ofEntity(giveaway)));
    const isDropped = ({ columns }: Giveaway): boolean => columns.some((name) => pipeline.data.drop.includes(name));
    // Leaks that hide each other must go together, so each side is one finding.
    const [inUse, dropped] = [giveaways.filter((giveaway) => !isDropped(giveaway)), giveaways.filter(isDropped)];
    const seen: Observation[] = [];
    const suspects = inUse.flatMap(({ columns }) => columns);
    if (inUse.length) seen.push(await describe(evidence, inUse, false));
    if (dropped.length) seen.push(await describe(evidence, dropped, true, suspects));
    return seen;
  },
  review: (seen, evidence) => seen.filter((observation) => observation.handled || !isExplained(observation, evidence)),
};

/** `setAside` are other suspects. They are kept out of both scores, or these columns would seem to add nothing. */
async function describe(
  evidence: DataEvidence,
  found: readonly Giveaway[],
  isDropped: boolean,
  setAside: readonly string[] = [],
): Promise<Observation> {
  const { pipeline, dataset, remember } = evidence;
  const { features, source } = dataset.train;
  const names = found
    .flatMap(({ columns }) => columns)
    .filter((name) => pipeline.data.drop.includes(name) === isDropped);
  const columns = names.map((name) => findColumn(source.table, name)!);
  const others = features.columns.filter((column) => !columns.includes(column) && !setAside.includes(column.name));
  const reliance = await relianceOn({ dataset, split: pipeline.split, remember }, columns, others);
  const facts = [
    ...found.slice(0, MOST_MEASURED).map(({ evidence }) => evidence),
    ...(reliance ? [describeReliance(reliance)] : []),
    ...(reliance && setAside.length ? [`Neither score uses ${quoteList(setAside, 3)}.`] : []),
  ];
  const listed = quoteList(names, 3);
  return isDropped
    ? {
        title: `${listed} would leak the answer`,
        message: `${facts.join(' ')} ${names.length > 1 ? 'They are' : 'It is'} left out.`,
        columns: names,
        handled: true,
        fixes: [putBackFix(pipeline, columns)],
      }
    : {
        title: `${listed} may be leaking the answer`,
        message: facts.join(' '),
        columns: names,
        setting: ['data', 'target'],
        fixes: others.length ? [dropColumnsFix(pipeline, names)] : [],
      };
}

/** A patient's number or a date predicts well only through the rows beside it, which is the split's fault and no leak. */
function isExplained({ columns = [] }: Observation, evidence: Evidence): boolean {
  const {
    pipeline: { split },
    dataset,
    record,
    leader,
    open,
  } = evidence;
  const splitters = open('grouped-rows', 'time-order').flatMap((finding) => finding.columns);
  if (columns.every((name) => splitters.includes(name))) return true;
  const entities = open('grouped-rows').flatMap((finding) => finding.columns);
  if (entities.some((entity) => columns.every(identifiersOf(dataset, entity)))) return true;
  const isStrict = (split.group ?? split.order) !== undefined;
  return isStrict && leader !== undefined && (skillOf(record, leader.result) ?? 1) < LEAST_SKILL;
}
