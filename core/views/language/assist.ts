import type { TableReader } from '../../experiment/dataset/dataset';
import type { Fix } from '../../foundation/base/json-edits';
import { unknownName } from '../../experiment/pipeline/explain';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import { listOf, objectOf, valueAt } from '../../foundation/base/json-values';
import type { Choice } from './choice';
import { cursorAt, type Cursor } from './cursor';
import { fileColumns, categoriesOf, sheetsOf, stepColumns } from './data-choices';
import { correctFormula, cursorInFormula, formulaChoices } from './formula-help';
import { readPartialPipeline, textOf, type PartialPipeline } from './partial-pipeline';
import { pathChoices } from './path-choices';
import { loadSample } from './sample';
import { stepParams, stepParamValues } from './search-choices';
import { slotAt, type Slot } from './slots';

export interface Completions {
  readonly cursor: Cursor;
  /** In the order to show. */
  readonly choices: readonly Choice[];
}

function placeAt(partial: PartialPipeline, offset: number): { cursor: Cursor; slot: Slot } | undefined {
  const whole = cursorAt(partial.source.text, offset);
  const slot = whole && slotAt(partial, whole);
  if (!whole || !slot) return undefined;
  const cursor = slot.kind === 'formula' ? cursorInFormula(partial.source.text, offset, whole) : whole;
  return cursor && { cursor, slot };
}

/** What can be written at `offset`, beyond what the JSON Schema offers. */
export async function completeAt(
  source: PipelineSource,
  offset: number,
  read: TableReader,
): Promise<Completions | undefined> {
  const partial = readPartialPipeline(source);
  const place = placeAt(partial, offset);
  if (!place) return undefined;
  const { cursor, slot } = place;
  const used = new Set(siblingsOf(partial, cursor));
  const [section, key] = cursor.path;
  if (section === 'data' && (key === 'drop' || key === 'id')) used.add(partial.data.target);
  used.delete(cursor.word);
  const choices = await choicesFor(slot, partial, cursor, read);
  return { cursor, choices: choices.filter(({ value }) => !used.has(value)) };
}

/** What the name at `offset` stands for. */
export async function explainAt(
  source: PipelineSource,
  offset: number,
  read: TableReader,
): Promise<{ cursor: Cursor; choice: Choice } | undefined> {
  const partial = readPartialPipeline(source);
  const place = placeAt(partial, offset);
  if (!place?.cursor.word) return undefined;
  const { cursor, slot } = place;
  const choice = (await choicesFor(slot, partial, cursor, read)).find(({ value }) => value === cursor.word);
  return choice?.about && { cursor, choice };
}

/** For a name that its place cannot hold, the nearest that it can. */
export async function correctionAt(
  partial: PartialPipeline,
  offset: number,
  read: TableReader,
): Promise<Fix | undefined> {
  const place = placeAt(partial, offset);
  if (!place?.cursor.quoted && !place?.cursor.inFormula) return undefined;
  const { cursor, slot } = place;
  const choices = await choicesFor(slot, partial, cursor, read);
  if (cursor.inFormula) return correctFormula(textOf(valueAt(partial.written, cursor.path)) ?? '', cursor, choices);
  const names = choices.filter(({ kind }) => kind !== 'folder').map(({ value }) => String(value));
  const { word, path, inKey } = cursor;
  return names.includes(word) ? undefined : unknownName('', word, names, inKey ? [...path, word] : path, inKey).fix;
}

/** The other keys of the object, or the other items of the list. */
function siblingsOf({ written }: PartialPipeline, { path, inKey }: Cursor): readonly unknown[] {
  if (inKey) return Object.keys(objectOf(valueAt(written, path)));
  return typeof path.at(-1) === 'number' ? listOf(valueAt(written, path.slice(0, -1))) : [];
}

async function choicesFor(slot: Slot, partial: PartialPipeline, cursor: Cursor, read: TableReader): Promise<Choice[]> {
  switch (slot.kind) {
    case 'table-path':
    case 'module-path':
      return pathChoices(partial.source, slot.kind, cursor.word);
    case 'step-param':
      return stepParams(slot.model);
    case 'step-param-value':
      return stepParamValues(slot.model, slot.key);
    case 'sheet':
      return sheetsOf(partial, read);
    case 'member':
      return partial.models
        .filter((model) => model !== slot.model)
        .map(({ name, type }) => ({ kind: 'label', value: name, detail: type }));
    case 'piece':
      return listOf(valueAt(slot.step.written, ['params', 'into']))
        .flatMap((name) => textOf(name) ?? [])
        .map((value) => ({ kind: 'column', value }));
  }
  const sample = await loadSample(partial, read);
  if (slot.kind === 'formula')
    return formulaChoices(sample ? await stepColumns(sample, slot.step, slot.earlier) : [], cursor);
  if (!sample) return [];
  switch (slot.kind) {
    case 'file-column':
      return fileColumns(sample);
    case 'step-column':
      return stepColumns(sample, slot.step, slot.earlier);
    case 'class':
      return categoriesOf(sample, partial.data.target, true);
    case 'cell':
      return categoriesOf(sample, slot.column, false);
  }
}
