import type { Fix } from '../../foundation/base/json-edits';
import { unknownName } from '../../experiment/pipeline/explain';
import type { PipelineSource } from '../../experiment/pipeline/pipeline';
import type { Choice } from './choice';
import { cursorAt, type Cursor } from './cursor';
import { fileColumns, labelsOf, stepColumns } from './data-choices';
import { listOf, objectOf, readDraft, textOf, valueAt, type Draft } from './draft';
import { pathChoices } from './path-choices';
import { sampleOf, type TableReader } from './sample';
import { stepParams, stepParamValues } from './search-choices';
import { slotAt, type Slot } from './slots';

export interface Completions {
  readonly cursor: Cursor;
  /** In the order to show. */
  readonly choices: readonly Choice[];
}

/** What can be written at `offset`, beyond what the JSON Schema offers. */
export async function completeAt(
  source: PipelineSource,
  offset: number,
  read: TableReader,
): Promise<Completions | undefined> {
  const cursor = cursorAt(source.text, offset);
  if (!cursor) return undefined;
  const draft = readDraft(source);
  const slot = slotAt(draft, cursor);
  if (!slot) return undefined;
  const used = new Set(siblingsOf(draft, cursor));
  const [section, key] = cursor.path;
  if (section === 'data' && (key === 'drop' || key === 'id')) used.add(draft.data.target);
  used.delete(cursor.word);
  const choices = await choicesFor(slot, draft, cursor, read);
  return { cursor, choices: choices.filter(({ value }) => !used.has(value)) };
}

/** What the name at `offset` stands for. */
export async function explainAt(
  source: PipelineSource,
  offset: number,
  read: TableReader,
): Promise<{ cursor: Cursor; choice: Choice } | undefined> {
  const cursor = cursorAt(source.text, offset);
  if (!cursor?.word) return undefined;
  const draft = readDraft(source);
  const slot = slotAt(draft, cursor);
  const choice = slot && (await choicesFor(slot, draft, cursor, read)).find(({ value }) => value === cursor.word);
  return choice?.about && { cursor, choice };
}

/** For a name that its place cannot hold, the nearest that it can. */
export async function correctionAt(draft: Draft, offset: number, read: TableReader): Promise<Fix | undefined> {
  const cursor = cursorAt(draft.source.text, offset);
  const slot = cursor?.quoted ? slotAt(draft, cursor) : undefined;
  if (!cursor || !slot) return undefined;
  const choices = await choicesFor(slot, draft, cursor, read);
  const names = choices.filter(({ kind }) => kind !== 'folder').map(({ value }) => String(value));
  const { word, path, inKey } = cursor;
  return names.includes(word) ? undefined : unknownName('', word, names, inKey ? [...path, word] : path, inKey).fix;
}

/** The other keys of the object, or the other items of the list. */
function siblingsOf({ written }: Draft, { path, inKey }: Cursor): readonly unknown[] {
  if (inKey) return Object.keys(objectOf(valueAt(written, path)));
  return typeof path.at(-1) === 'number' ? listOf(valueAt(written, path.slice(0, -1))) : [];
}

async function choicesFor(slot: Slot, draft: Draft, cursor: Cursor, read: TableReader): Promise<Choice[]> {
  switch (slot.kind) {
    case 'table-path':
    case 'module-path':
      return pathChoices(draft.source, slot.kind, cursor.word);
    case 'step-param':
      return stepParams(slot.model);
    case 'step-param-value':
      return stepParamValues(slot.model, slot.key);
    case 'piece':
      return listOf(valueAt(slot.step.written, ['params', 'into']))
        .flatMap((name) => textOf(name) ?? [])
        .map((value) => ({ kind: 'column', value }));
  }
  const sample = await sampleOf(draft, read);
  if (!sample) return [];
  switch (slot.kind) {
    case 'file-column':
      return fileColumns(sample);
    case 'step-column':
      return stepColumns(sample, slot.step, slot.earlier);
    case 'class':
      return labelsOf(sample, draft.data.target, true);
    case 'cell':
      return labelsOf(sample, slot.column, false);
  }
}
