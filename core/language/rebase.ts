import type { JsonPath } from '../base/errors';
import { applyJsonEdits, type Fix, type JsonEdit } from '../base/json-edits';
import { listOf, looseJson, objectOf, valueAt } from './draft';

// Advice addresses the file as it was when its run began. These carry it over to the file as it is now.

/** Equal as JSON, in any order of keys. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === null || b === null || typeof a !== 'object' || typeof b !== 'object') return a === b;
  const [ofA, ofB] = [Object.entries(a), new Map(Object.entries(b))];
  return (
    Array.isArray(a) === Array.isArray(b) &&
    ofA.length === ofB.size &&
    ofA.every(([key, item]) => isSame(item, ofB.get(key)))
  );
}

/** Where an item of a list has gone: to its equal, else to the same name and type. -1 if it was removed. */
function indexNow(then: readonly unknown[], index: number, now: readonly unknown[]): number {
  const { name, type } = objectOf(then[index]);
  const isEqual = (item: unknown) => isSame(item, then[index]);
  const isAlike = (item: unknown) => type !== undefined && objectOf(item).type === type && objectOf(item).name === name;
  if (isEqual(now[index])) return index;
  const equal = now.findIndex(isEqual);
  // An item that was there before is not this one, edited.
  return equal >= 0 ? equal : now.findIndex((item) => isAlike(item) && !then.some((old) => isSame(old, item)));
}

/** Undefined when the path leads through an item that has been removed. */
export function rebasePath(path: JsonPath, then: unknown, now: unknown): JsonPath | undefined {
  const moved: (string | number)[] = [];
  for (const [depth, key] of path.entries()) {
    const list = listOf(valueAt(then, path.slice(0, depth)));
    const isItem = typeof key === 'number' && key >= 0 && key < list.length;
    const index = isItem ? indexNow(list, key, listOf(valueAt(now, moved))) : key;
    if (isItem && index === -1) return undefined;
    moved.push(index);
  }
  return moved;
}

/** The edits that remain to be made: none if the user has made them all, and undefined if one would undo their work. */
export function rebaseFix(fix: Fix, thenText: string, nowText: string): Fix | undefined {
  const edits: JsonEdit[] = [];
  for (const edit of fix.edits) {
    const moved = rebaseEdit(edit, looseJson(thenText), looseJson(nowText));
    if (!moved) return undefined;
    edits.push(...moved);
    thenText = applyJsonEdits(thenText, [edit]);
    nowText = applyJsonEdits(nowText, moved);
  }
  return { ...fix, edits };
}

function rebaseEdit(edit: JsonEdit, then: unknown, now: unknown): JsonEdit[] | undefined {
  if (edit.op === 'insert') {
    const list = rebasePath(edit.path.slice(0, -1), then, now);
    if (!list) return undefined;
    const copies = (items: unknown) => listOf(items).filter((item) => isSame(item, edit.value)).length;
    if (copies(valueAt(now, list)) > copies(valueAt(then, edit.path.slice(0, -1)))) return [];
    return [{ ...edit, path: rebasePath(edit.path, then, now) ?? [...list, -1] }];
  }
  const path = rebasePath(edit.path, then, now);
  const [before, current] = [valueAt(then, edit.path), path && valueAt(now, path)];
  if (edit.op !== 'set' && current === undefined) return before === undefined || edit.op === 'remove' ? [] : undefined;
  if (!path) return undefined;
  if (edit.op === 'set' && (isSame(current, edit.value) || isSame(before, edit.value))) return [];
  if (isSame(before, current)) return [{ ...edit, path }];

  // A list of names that both have added to, such as `drop`.
  const wanted = edit.op === 'set' ? listOf(edit.value) : [];
  if (!wanted.length || !Array.isArray(current) || path[0] !== 'data') return undefined;
  const added = wanted.filter((item) => ![...listOf(before), ...current].some((known) => isSame(known, item)));
  return added.map((value) => ({ op: 'insert', path: [...path, -1], value }));
}
