import * as z from 'zod';
import type { JsonPath } from '../../foundation/base/errors';
import type { Fix } from '../../foundation/base/json-edits';
import { inlineJson } from '../../foundation/base/json-text';
import { joinWords, nearest, quote, suggest, clipped } from '../../foundation/base/text';
import { isJsonObject } from '../../foundation/base/json-values';
import { changeTo, removable } from './fixes';
import type { Mistake } from './pipeline';

// Turns "this value does not fit its schema" into sentences. It reads the schema's JSON form, which says plainly what is allowed.

type Rule = z.core.JSONSchema.JSONSchema;

const LONGEST_VALUE = 40;

export function explainMismatch(schema: z.ZodType, value: unknown, setting: JsonPath, label?: string): Mistake[] {
  const rule = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const found = explain(rule, value, setting, label);
  if (found.length) return found;
  // What is left is a refinement, which carries its own message.
  const reason = schema.safeParse(value).error?.issues[0].message ?? 'it is not allowed';
  return [
    { setting, message: `${label ?? labelOf(setting)} cannot be ${shown(value)}: ${reason.replace(/\.$/, '')}.` },
  ];
}

/** A name that is not among the known ones, with the nearest as its fix. */
export function unknownName(
  what: string,
  name: string,
  known: readonly string[],
  setting: JsonPath,
  inKey = false,
): Mistake {
  const match = nearest(name, known);
  const mistake = { setting, inKey, message: `${what} ${quote(name)}; ${suggest(name, known)}` };
  if (match === undefined) return inKey ? removable(setting, mistake.message) : mistake;
  const fix = changeTo(setting, match);
  return { ...mistake, fix: inKey ? { ...fix, edits: [{ op: 'rename', path: setting, key: match }] } : fix };
}

function explain(rule: Rule, value: unknown, setting: JsonPath, label = labelOf(setting)): Mistake[] {
  const options = optionsOf(rule);
  const attempts = options
    .filter((option) => fitsShallowly(option, value))
    .map((option) => explainParts(option, value, setting));
  if (attempts.length) return attempts.reduce((a, b) => (b.length < a.length ? b : a));

  const words = options.flatMap(choicesOf).filter((choice) => typeof choice === 'string');
  if (typeof value === 'string' && nearest(value, words) !== undefined)
    return [unknownName(`${label} cannot be`, value, words, setting)];
  const message = `${label} must be ${joinWords(options.flatMap(describe), 'or')}, not ${shown(value)}.`;
  const meant = likelyMeanings(value).find((guess) => options.some((option) => fitsShallowly(option, guess)));
  if (meant === undefined) return [{ setting, message }];
  const fix: Fix = { title: `Change to ${shown(meant)}`, edits: [{ op: 'set', path: setting, value: meant }] };
  return [{ setting, message, fix }];
}

function explainParts(rule: Rule, value: unknown, setting: JsonPath): Mistake[] {
  if (Array.isArray(value)) {
    return value.flatMap((item, index) => {
      const itemRule = rule.prefixItems?.[index] ?? rule.items;
      return isJsonObject(itemRule) ? explain(itemRule, item, [...setting, index]) : [];
    });
  }
  if (!isJsonObject(value)) return [];
  const known = Object.keys(rule.properties ?? {});
  const found = Object.entries(value).flatMap(([key, item]) => {
    const itemRule = known.includes(key) ? rule.properties![key] : rule.additionalProperties;
    if (itemRule === false) return [unknownName(`${labelOf(setting)} has no key`, key, known, [...setting, key], true)];
    return isJsonObject(itemRule) ? explain(itemRule, item, [...setting, key]) : [];
  });
  const misspelt = Object.keys(value).map((key) => nearest(key, known));
  const absent = (rule.required ?? []).filter((key) => !Object.hasOwn(value, key) && !misspelt.includes(key));
  return [
    ...found,
    ...absent.map((key) => ({
      setting: [...setting, key],
      message: `${labelOf(setting)} needs the key ${quote(key)}; add it.`,
    })),
  ];
}

function optionsOf(rule: Rule): Rule[] {
  if (Array.isArray(rule.type)) return rule.type.map((type) => ({ ...rule, type }));
  return (rule.anyOf ?? rule.oneOf)?.flatMap(optionsOf) ?? [rule];
}

function choicesOf(rule: Rule): unknown[] {
  return rule.enum ?? ('const' in rule ? [rule.const] : []);
}

function fitsShallowly(rule: Rule, value: unknown): boolean {
  if (choicesOf(rule).length) return choicesOf(rule).includes(value);
  switch (rule.type) {
    case undefined:
      return true;
    case 'integer':
    case 'number':
      return (
        typeof value === 'number' &&
        (rule.type === 'number' ? Number.isFinite(value) : Number.isInteger(value)) &&
        value >= (rule.minimum ?? -Infinity) &&
        value <= (rule.maximum ?? Infinity) &&
        value > Number(rule.exclusiveMinimum ?? -Infinity) &&
        value < Number(rule.exclusiveMaximum ?? Infinity)
      );
    case 'string':
      return typeof value === 'string' && value.length >= (rule.minLength ?? 0);
    case 'array':
      return Array.isArray(value) && value.length >= lengthsOf(rule)[0] && value.length <= lengthsOf(rule)[1];
    case 'object':
      return isJsonObject(value);
    case 'null':
      return value === null;
    default:
      return typeof value === rule.type;
  }
}

function lengthsOf(rule: Rule): [least: number, most: number] {
  const fixed = rule.prefixItems?.length;
  return [rule.minItems ?? fixed ?? 0, rule.maxItems ?? fixed ?? Infinity];
}

function describe(rule: Rule): string[] {
  if (choicesOf(rule).length) return choicesOf(rule).map(inlineJson);
  if (rule.type === 'number' || rule.type === 'integer') return [describeNumber(rule)];
  if (rule.type === 'boolean') return ['true', 'false'];
  if (rule.type === 'string') return [rule.minLength ? 'some text in quotes' : 'text in quotes'];
  if (rule.type === 'object') return ['an object in { }'];
  if (rule.type !== 'array') return ['null'];
  const [least, most] = lengthsOf(rule);
  if (most === Infinity) return [least ? 'a list in [ ] that is not empty' : 'a list in [ ]'];
  return [`a list of ${least === most ? least : `${least} to ${most}`} values`];
}

function describeNumber(rule: Rule): string {
  const bounds = [
    ['of at least', rule.minimum],
    ['above', rule.exclusiveMinimum],
    ['up to', rule.maximum],
    ['below', rule.exclusiveMaximum],
  ].filter(([, bound]) => typeof bound === 'number' && Math.abs(bound) < Number.MAX_SAFE_INTEGER);
  const kind = rule.type === 'integer' ? 'a whole number' : 'a number';
  return `${kind} ${bounds.map((bound) => bound.join(' ')).join(' and ')}`.trim();
}

/** Python's spellings, a number in quotes, and one item where a list belongs. */
function likelyMeanings(value: unknown): unknown[] {
  if (typeof value !== 'string') return typeof value === 'number' ? [[value], String(value)] : [];
  const literal = new Map([
    ['none', null],
    ['null', null],
    ['true', true],
    ['false', false],
  ]).get(value.toLowerCase());
  return [
    ...(literal === undefined ? [] : [literal]),
    ...(value.trim() && Number.isFinite(Number(value)) ? [Number(value)] : []),
    [value],
  ];
}

function labelOf(setting: JsonPath): string {
  const key = setting.findLast((segment) => typeof segment === 'string');
  if (key === undefined) return 'A pipeline';
  return typeof setting.at(-1) === 'number' ? `An entry of ${quote(key)}` : quote(key);
}

function shown(value: unknown): string {
  return clipped(typeof value === 'number' ? String(value) : inlineJson(value), LONGEST_VALUE);
}
