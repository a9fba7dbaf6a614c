import { InputError, type JsonPath } from '../../foundation/base/errors';
import { applyJsonEdits, type Fix, type JsonEdit } from '../../foundation/base/json-edits';
import { listOf, memberOf, valueInText, isJsonObject } from '../../foundation/base/json-values';

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

const stale = (): InputError =>
  new InputError(
    'The part of the pipeline file that this fix changes has been edited since the run; run it again for fresh advice.',
  );

/**
 * Restates a fix that was made for the text `then` so that it suits the text `now`. Models and steps are followed by
 * name when they have moved, and what the file already says is left out, so fixes can be applied in any order, or twice.
 */
export function rebaseFix(fix: Fix, then: string, now: string): Fix {
  const edits: JsonEdit[] = [];
  for (const edit of fix.edits) {
    const rebased = rebaseEdit(edit, then, now);
    then = applyJsonEdits(then, [edit]);
    now = applyJsonEdits(now, rebased);
    edits.push(...rebased);
  }
  return { title: fix.title, edits };
}

function rebaseEdit(edit: JsonEdit, then: string, now: string): JsonEdit[] {
  const parent = follow(edit.path.slice(0, -1), then, now);
  if (!parent && edit.op === 'remove') return [];
  if (!parent) throw stale();
  const path = follow(edit.path, then, now);

  if (edit.op === 'insert') {
    const copies = (list: unknown): number => listOf(list).filter((item) => same(item, edit.value)).length;
    if (copies(valueInText(now, parent)) > copies(valueInText(then, edit.path.slice(0, -1)))) return [];
    return [{ ...edit, path: path ?? [...parent, -1] }];
  }
  if (edit.op !== 'set') return path && valueInText(now, path) !== undefined ? [{ ...edit, path }] : [];
  if (!path) throw stale();

  const [before, current] = [valueInText(then, edit.path), valueInText(now, path)];
  if (same(current, edit.value)) return [];
  if (same(current, before) || !Array.isArray(current) || !Array.isArray(edit.value)) return [{ ...edit, path }];
  return mergeList(path, before, current, edit.value);
}

/** A fix that sets a whole list must not undo what was added to the list since. */
function mergeList(path: JsonPath, before: unknown, current: unknown[], wanted: unknown[]): JsonEdit[] {
  const has = (list: readonly unknown[], item: unknown): boolean =>
    list.some((other) => same(identityOf(other), identityOf(item)));
  const isAddition = listOf(before).every((item, index) => same(item, wanted[index]));
  if (!isAddition) throw stale();
  const added = wanted.slice(listOf(before).length).filter((item) => !has(current, item));
  return added.map((value) => ({ op: 'insert', path: [...path, -1], value }));
}

const identityOf = (item: unknown): unknown => memberOf(item, 'name') ?? memberOf(item, 'type') ?? item;

/** Where a setting of one text stands in the other. Undefined when a member of a list on the way has gone. */
export function follow(path: JsonPath, thenText: string, nowText: string): JsonPath | undefined {
  let [then, now] = [valueInText(thenText), valueInText(nowText)];
  const followed: (string | number)[] = [];
  for (const key of path) {
    const moved = typeof key === 'string' ? key : movedIndex(key, listOf(then), listOf(now));
    if (moved === undefined) return undefined;
    followed.push(moved);
    [then, now] = [memberOf(then, key), memberOf(now, moved)];
  }
  return followed;
}

function movedIndex(index: number, then: readonly unknown[], now: readonly unknown[]): number | undefined {
  if (index < 0 || index >= then.length) return -1;
  const pairs = new Map<number, number>();
  const unpaired = (): [number[], number[]] => [
    [...then.keys()].filter((at) => !pairs.has(at)),
    [...now.keys()].filter((at) => ![...pairs.values()].includes(at)),
  ];
  const pairBy = (isSame: (a: unknown, b: unknown) => boolean): void => {
    for (const from of unpaired()[0]) {
      const to = unpaired()[1].find((at) => isSame(then[from], now[at]));
      if (to !== undefined) pairs.set(from, to);
    }
  };
  // Those that are as they were, then those that kept their name, then those that only changed it.
  pairBy(same);
  pairBy((a, b) => memberOf(a, 'name') !== undefined && memberOf(a, 'name') === memberOf(b, 'name'));
  pairBy((a, b) => same(withoutName(a), withoutName(b)));
  if (pairs.has(index)) return pairs.get(index);

  // It has been edited, or it has gone.
  const isAlike = (item: unknown): boolean => same(identityOf(item), identityOf(then[index]));
  const [left, leftNow] = unpaired().map((list, side) => list.filter((at) => isAlike([then, now][side][at])));
  if (leftNow.length < left.length) {
    const match = closest(then[index], leftNow, now);
    return match !== undefined && closest(now[match], left, then) === index ? match : undefined;
  }
  // Edits keep the order. If [A, B] has become [B, C], then C is new, and is not A with other parameters.
  const edited = leftNow[left.indexOf(index)];
  const isReordered = [...pairs].some(([from, to]) => isAlike(then[from]) && from < index !== to < edited);
  return isReordered ? undefined : edited;
}

/** The one of `candidates` that shares more settings with `item` than any other does, if there is one. */
function closest(item: unknown, candidates: readonly number[], list: readonly unknown[]): number | undefined {
  const own = new Set(settingsOf(item));
  const shared = candidates.map((at) => settingsOf(list[at]).filter((setting) => own.has(setting)).length);
  const most = Math.max(...shared);
  return shared.indexOf(most) === shared.lastIndexOf(most) ? candidates[shared.indexOf(most)] : undefined;
}

/** Each value with its nearest key, so that `C=2` is the same in a grid and in `params`. */
function settingsOf(value: unknown, key = ''): string[] {
  if (typeof value !== 'object' || value === null) return [`${key}=${JSON.stringify(value)}`];
  return Object.entries(value).flatMap(([own, inner]) => settingsOf(inner, Array.isArray(value) ? key : own));
}

const withoutName = (item: unknown): unknown => (isJsonObject(item) ? { ...item, name: undefined } : item);
