import type { Params } from '../../foundation/base/params';
import { joinWords, quote, suggest } from '../../foundation/base/text';
import type { ColumnType } from '../../table/table';
import { columnsError, paramError } from './errors';
import type { ColumnSelector, ColumnStep, StepSpec, TableStep } from './step';
import { namesMatching } from './name-pattern';
import { TERM_MARK } from './outputs';

interface Heading {
  readonly name: string;
  readonly type: ColumnType;
}

/** What earlier steps did with a name that the table no longer has. */
export type Fate =
  | {
      readonly step: string;
      readonly occasional: boolean;
      /** A vectorizer found no terms in it, so its name stands for nothing. */
      readonly hadNoTerms?: boolean;
    }
  | undefined;

const RETYPE = 'set its type in data.types';
const MAKES_NUMERIC: Record<ColumnType, string> = {
  numeric: RETYPE,
  categorical: 'encode it first with OneHotEncoder or OrdinalEncoder',
  text: 'turn it into numbers first with TfidfVectorizer or OneHotEncoder',
  date: 'turn it into numbers first with DateParts',
};

export function acceptedTypes(step: ColumnStep | TableStep, params: Params): readonly ColumnType[] {
  return step.acceptsWith?.(params) ?? step.accepts;
}

/** The types that a selector without names stands for. Text counts as categorical: it is a category with many levels. */
export function selectedTypes(
  step: ColumnStep | TableStep,
  params: Params,
  type: ColumnType | 'all' | undefined,
): readonly ColumnType[] {
  if (type === undefined) return step.defaultTypes?.(params) ?? acceptedTypes(step, params);
  if (type === 'all') return acceptedTypes(step, params);
  return type === 'categorical' ? ['categorical', 'text'] : [type];
}

export function isNameList(selector: ColumnSelector | undefined): selector is readonly string[] {
  return Array.isArray(selector);
}

/** Every selector but a list of names, in its longest form. */
export function asRule(selector: Exclude<ColumnSelector, readonly string[]> | undefined) {
  return typeof selector === 'string' ? { type: selector } : (selector ?? {});
}

/** What a vectorizer made of a column. In a list of `columns`, that column's name stands for them. */
export function termsOf<C extends Heading>(name: string, columns: readonly C[]): C[] {
  const prefix = name + TERM_MARK;
  return columns.filter((column) => column.type === 'numeric' && column.name.startsWith(prefix));
}

/** The columns that a step takes: in the order named, or else in the table's. Errors' settings are relative to the step. */
export function selectColumns<C extends Heading>(
  step: ColumnStep | TableStep,
  { columns: selector, params }: Pick<StepSpec, 'columns' | 'params'>,
  columns: readonly C[],
  fateOf: (name: string) => Fate = () => undefined,
): C[] {
  if (step.namedColumns) return selectNamed(step.namedColumns(params), selector, columns);
  const accepted = acceptedTypes(step, params);
  const refuseType = ({ name, type }: Heading, ...at: number[]) => {
    const fix = step.typeFix ?? (accepted.includes('numeric') ? MAKES_NUMERIC[type] : RETYPE);
    return columnsError(
      `Column ${quote(name)} is ${type === 'date' ? 'a date' : type}, but the step takes ${joinWords(accepted, 'or')} columns; ${fix}, or leave it out of "columns".`,
      ...at,
    );
  };
  const refuseName = (name: string, ...at: (string | number)[]) => {
    const names = columns.map((column) => column.name);
    return columnsError(`There is no column ${quote(name)}; ${suggest(name, names)}`, ...at);
  };

  if (isNameList(selector)) {
    const byName = new Map(columns.map((column) => [column.name, column]));
    const chosen = new Set<C>();
    selector.forEach((name, position) => {
      const column = byName.get(name);
      if (column && accepted.includes(column.type)) return void chosen.add(column);
      const terms = accepted.includes('numeric') ? termsOf(name, columns) : [];
      for (const term of terms) chosen.add(term);
      if (terms.length) return;
      const fate = fateOf(name);
      if (column && !fate?.hadNoTerms) throw refuseType(column, position);
      if (!fate) throw refuseName(name, position);
      if (fate.occasional) return;
      throw columnsError(
        `Column ${quote(name)} is gone after ${fate.step}; move this step before that one, or leave the column out of "columns".`,
        position,
      );
    });
    return [...chosen];
  }

  const rule = asRule(selector);
  const types = selectedTypes(step, params, rule.type);

  const except = new Set(rule.except);
  rule.except?.forEach((name, position) => {
    if (!columns.some((column) => column.name === name) && !fateOf(name)) throw refuseName(name, 'except', position);
  });
  const eligible = columns.filter(({ name, type }) => types.includes(type) && !except.has(name));
  const names = eligible.map(({ name }) => name);
  const matching = rule.pattern === undefined ? undefined : namesMatching(rule.pattern, names);
  const chosen = eligible.filter(({ name }) => matching?.has(name) ?? true);
  const unfit = chosen.find((column) => !accepted.includes(column.type));
  if (unfit) throw refuseType(unfit);
  return chosen;
}

function selectNamed<C extends Heading>(
  { param, names }: { readonly param: string; readonly names: readonly string[] },
  selector: ColumnSelector | undefined,
  columns: readonly C[],
): C[] {
  if (isNameList(selector) || Object.values(asRule(selector)).some((value) => value !== undefined))
    throw columnsError(`It takes the columns that ${param} names; remove "columns".`);
  return names.map((name) => {
    const column = columns.find((candidate) => candidate.name === name);
    if (column) return column;
    const known = columns.map((other) => other.name);
    throw paramError(
      param,
      `There is no column ${quote(name)} here, where the target and dropped columns are out of reach; ${suggest(name, known)}`,
    );
  });
}
