import { InputError } from '../../../foundation/base/errors';
import { type FormulaState } from '../../../learn/steps/formula/fitted';
import { isMissingCell, type Operation, type Term } from '../../../learn/steps/formula/operations';
import { LATEST } from '../../../table/table';
import { equalsText, type GraphColumn, MISSING_TEXT, type AllColumnsWriter } from './columns';
import type { Graph, Value } from './graph';

/** Within a formula text may be empty without being missing, so the two are told apart. */
interface Result {
  readonly value: Value;
  readonly isMissing: Value;
}

type Call = Extract<Term, { args: unknown }>;

const OPERATORS: Partial<Record<Operation, string>> = {
  ...{ '+': 'Add', '-': 'Sub', '*': 'Mul', '/': 'Div', '**': 'Pow', negate: 'Neg', min: 'Min', max: 'Max' },
};
/** ONNX has these under the same names, with a capital. */
const NAMESAKES: readonly Operation[] = ['abs', 'sqrt', 'exp', 'log', 'sin', 'cos', 'floor', 'ceil', 'round'];
const COMPARISONS: Partial<Record<Operation, string>> = {
  ...{ '==': 'Equal', '<': 'Less', '<=': 'LessOrEqual', '>': 'Greater', '>=': 'GreaterOrEqual' },
};
const PATTERNS: Partial<Record<Operation, readonly [before: string, after: string]>> = {
  contains: ['.*', '.*'],
  startswith: ['', '.*'],
  endswith: ['.*', ''],
};

export const writeFormula: AllColumnsWriter<FormulaState> = (graph, { term }, columns) => {
  const { value, isMissing } = write(graph, term, columns);
  if (term.kind === 'text')
    return [{ value: graph.where(isMissing, graph.strings([MISSING_TEXT], []), value), type: 'categorical' }];
  const isFinite = graph.op('LessOrEqual', [
    graph.op('Abs', [value]),
    term.kind === 'date' ? LATEST : Number.MAX_VALUE,
  ]);
  return [{ value: graph.where(isFinite, value, NaN), type: term.kind === 'date' ? 'date' : 'numeric' }];
};

const numberResult = (graph: Graph, value: Value): Result => ({ value, isMissing: graph.op('IsNaN', [value]) });

function write(graph: Graph, term: Term, columns: readonly GraphColumn[]): Result {
  const isText = term.kind === 'text';
  if (term.op === 'column') {
    const { value } = columns[term.input];
    return isText ? { value, isMissing: equalsText(graph, value, MISSING_TEXT) } : numberResult(graph, value);
  }
  if (term.op === 'value') {
    const value = isText ? graph.strings([String(term.value ?? '')], []) : graph.doubles([Number(term.value)], []);
    return { value, isMissing: graph.op('IsNaN', [graph.doubles([isMissingCell(term.value) ? NaN : 0], [])]) };
  }
  const args = term.args.map((arg) => write(graph, arg, columns));
  const [a, b, c] = args;
  const anyOf = (flags: readonly Value[]) => flags.reduce((x, y) => graph.op('Or', [x, y]));
  const not = (flag: Value) => graph.op('Not', [flag]);
  const isZero = ({ value }: Result) => graph.op('Equal', [value, 0]);
  const anyMissing = () => anyOf(args.map(({ isMissing }) => isMissing));
  const finish = (value: Value, isMissing: Value) =>
    isText ? { value, isMissing } : numberResult(graph, graph.where(isMissing, NaN, value));
  const choose = (flag: Value, then: Result, otherwise: Result): Result => ({
    value: graph.where(flag, then.value, otherwise.value),
    isMissing: anyOf([graph.op('And', [flag, then.isMissing]), graph.op('And', [not(flag), otherwise.isMissing])]),
  });

  switch (term.op) {
    case 'isna':
      return numberResult(graph, graph.cast(a.isMissing, 'double'));
    case 'fillna':
      return choose(a.isMissing, b, a);
    case 'if': {
      const chosen = choose(isZero(a), c, b);
      return finish(chosen.value, anyOf([a.isMissing, chosen.isMissing]));
    }
    case 'and':
    case 'or': {
      const settles = anyOf(
        args.map((arg) => (term.op === 'and' ? isZero(arg) : not(anyOf([isZero(arg), arg.isMissing])))),
      );
      const outcome = Number(term.op === 'or');
      return numberResult(graph, graph.where(settles, outcome, graph.where(anyMissing(), NaN, 1 - outcome)));
    }
    default:
      return finish(onKnown(graph, term, args), anyMissing());
  }
}

/** For the operations whose result is missing wherever an operand is. */
function onKnown(graph: Graph, { op, args }: Call, operands: readonly Result[]): Value {
  const values = operands.map(({ value }) => value);
  const [a, b] = values;
  const asNumber = (flag: Value) => graph.cast(flag, 'double');
  if (OPERATORS[op]) return graph.op(OPERATORS[op], values);
  if (NAMESAKES.includes(op)) return graph.op(op[0].toUpperCase() + op.slice(1), values);
  if (COMPARISONS[op]) return asNumber(graph.op(COMPARISONS[op], values));
  if (PATTERNS[op]) {
    const part = String((args[1] as { value: unknown }).value).replace(
      /[^\w\P{ASCII}]/gu,
      (symbol) => `\\x{${symbol.charCodeAt(0).toString(16)}}`,
    );
    return asNumber(graph.op('RegexFullMatch', [a], { pattern: `(?s)${PATTERNS[op].join(part)}` }));
  }
  switch (op) {
    case '%':
      return graph.subtract(a, graph.multiply(b, graph.op('Floor', [graph.divide(a, b)])));
    case 'log2':
    case 'log10':
      return graph.divide(graph.op('Log', [a]), op === 'log2' ? Math.LN2 : Math.LN10);
    case 'log1p':
      return graph.log1p(a);
    case '!=':
      return asNumber(graph.op('Not', [graph.op('Equal', values)]));
    case 'not':
      return asNumber(graph.op('Equal', [a, 0]));
    case 'in': {
      const matches = values.slice(1).map((item) => graph.op('Equal', [a, item]));
      return asNumber(matches.reduce((x, y) => graph.op('Or', [x, y])));
    }
    case 'join':
      return graph.op('StringConcat', values);
    default:
      throw new InputError(`uses ${op}(), which ONNX cannot express`);
  }
}
