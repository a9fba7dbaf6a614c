import type { JsonPath } from '../../../foundation/base/errors';
import type { JsonEdit } from '../../../foundation/base/json-edits';
import { inlineJson } from '../../../foundation/base/json-text';
import type { Params, Task } from '../../../foundation/base/params';
import { quote, clipped } from '../../../foundation/base/text';
import { isJsonObject, objectOf } from '../../../foundation/base/json-values';
import { removable } from '../fixes';
import type { Mistake } from '../pipeline';

/** Something written as a tutorial has it. It stands in for every other mistake at or under `covers`. */
export interface Respelling extends Mistake {
  readonly covers: JsonPath;
}

/** The file as written, mistakes and all. */
export interface WrittenFile {
  readonly file: Params;
  /** What its sound settings show, if they do. */
  readonly task?: Task;
  /** What the target would be taken for if the file said nothing. Absent where the data has not been read. */
  readonly taskOfData?: Task;
}

/** What restating one value brings with it. */
export interface Restating extends WrittenFile {
  /** Changes elsewhere in the file, made after the value's own. */
  readonly edits: JsonEdit[];
  /** Whole sentences on what will differ. */
  readonly notes: string[];
}

/** There is no replacement that we can write. The message says what to do. */
export class NoReplacement extends Error {}

/** Characters of a replacement that a message shows. The fix always holds all of it. */
const LONGEST_REPLACEMENT = 700;

export const textOrEmpty = (value: unknown): string => (typeof value === 'string' ? value : '');

/** Safe for a key such as `constructor`. */
export function lookUp<Value>(table: Readonly<Record<string, Value>>, key: unknown): Value | undefined {
  return typeof key === 'string' && Object.hasOwn(table, key) ? table[key] : undefined;
}

/** A table in which each key is several names with spaces between. */
export function byEachName<Value>(table: Readonly<Record<string, Value>>): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(table).flatMap(([names, value]) => names.split(' ').map((name) => [name, value])),
  );
}

/** `svm.SVC()` is `SVC`. */
export function bareName(name: unknown): string {
  return typeof name === 'string' ? name.trim().replace(/\(\)$/, '').split('.').at(-1)! : '';
}

/** An estimator may be given as its class alone, as an entry, or as scikit-learn's pair of a name and either. */
export function asEntry(written: unknown): Params {
  if (Array.isArray(written) && written.length === 2) return { name: written[0], ...asEntry(written[1]) };
  return typeof written === 'string' ? { type: written } : objectOf(written);
}

/** A class's arguments, whether under `params` or beside `type`. */
export function argumentsOf({ type: _, params, ...beside }: Params): Params {
  return { ...beside, ...objectOf(params) };
}

/** Without the keys that hold nothing. */
export function tidy(entry: Params): Params {
  const holdsSomething = (value: unknown) =>
    value !== undefined && !(isJsonObject(value) && !Object.keys(value).length);
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => holdsSomething(value)));
}

const shown = (value: unknown): string => clipped(inlineJson(value), LONGEST_REPLACEMENT);

/** `"cv": { "folds": 5 }`, from the nearest list entry or else from the top of the file. */
function asWritten(path: JsonPath, value: unknown): string {
  const [key, ...inner] = path.slice(path.findLastIndex((segment) => typeof segment === 'number') + 1);
  if (key === undefined) return shown(value);
  return `${quote(String(key))}: ${shown(inner.reduceRight((held, outer) => ({ [outer]: held }), value))}`;
}

/** A key that has another name or another place. */
export function moved(from: JsonPath, to: JsonPath, value: unknown, holder: Params, note = ''): Respelling {
  const [old, key] = [String(from.at(-1)), String(to.at(-1))];
  const stays = inlineJson(from.slice(0, -1)) === inlineJson(to.slice(0, -1));
  const set: JsonEdit = { op: 'set', path: to, value };
  const edits: JsonEdit[] =
    stays && !Object.hasOwn(holder, key)
      ? [{ op: 'rename', path: from, key }, ...(value === holder[old] ? [] : [set])]
      : [{ op: 'remove', path: from }, set];
  const replacement = asWritten(stays ? [key] : to, value);
  const where = from.length > 1 && !stays && from[0] !== to[0] ? ' at the top of the file' : '';
  return {
    setting: from,
    covers: from,
    inKey: true,
    message: `${quote(old)} ${old === key ? 'goes elsewhere' : 'has another name'} here; write ${replacement}${where}.${note && ` ${note}`}`,
    fix: { title: old === key ? `Move to ${quote(String(to.at(-2) ?? key))}` : `Change to ${quote(key)}`, edits },
  };
}

export function needless(setting: JsonPath, reason: string): Respelling {
  const message = `${quote(String(setting.at(-1)))} is not needed: ${reason}; remove it.`;
  return { ...removable(setting, message), covers: setting };
}

export interface Replacement {
  /** The value to replace, and the part of it to mark. */
  readonly covers: JsonPath;
  readonly setting?: JsonPath;
  /** Opens the message. */
  readonly reason: string;
  /** Gives what stands in its place: in a list, any number of entries. */
  readonly restate: (restating: Restating) => readonly unknown[];
}

/** A value that is written in another shape here. */
export function replaced(written: WrittenFile, { covers, setting = covers, reason, restate }: Replacement): Respelling {
  const restating: Restating = { ...written, edits: [], notes: [] };
  let values: readonly unknown[];
  try {
    values = restate(restating);
  } catch (error) {
    if (error instanceof NoReplacement) return { setting, covers, message: error.message };
    throw error;
  }
  const own = values
    .toReversed()
    .map((value, index): JsonEdit => ({ op: index ? 'insert' : 'set', path: covers, value }));
  const instead = values.map((value) => asWritten(covers, value)).join(', ');
  const elsewhere = restating.edits.flatMap((edit) => (edit.op === 'set' ? asWritten(edit.path, edit.value) : []));
  const also = elsewhere.length ? `, and at the top of the file ${elsewhere.join(', ')}` : '';
  const types = values.map((value) => objectOf(value).type).filter((type) => typeof type === 'string');
  const title = `Change to ${types.length ? [...new Set(types)].join(', ') : inlineJson(values[0] ?? null).slice(0, 80)}`;
  return {
    setting,
    covers,
    message: [
      `${reason}; ${values.length ? `write ${instead}` : 'remove it'}${also}.`,
      ...new Set(restating.notes),
    ].join(' '),
    fix: values.length
      ? { title, edits: [...own, ...restating.edits] }
      : { title: 'Remove it', edits: [{ op: 'remove', path: covers }, ...restating.edits] },
  };
}
