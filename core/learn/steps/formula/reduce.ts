// Checks that a formula suits its columns' types, and reduces it to the operations that every export can write.
import { quote } from '../../../foundation/base/text';
import { type ColumnType, DAY } from '../../../table/table';
import { type FormulaCell, evaluator, type Kind, kindOf, type Operation, type Term } from './operations';
import { FormulaError, type Syntax } from './parse';

type Call = Extract<Syntax, { kind: 'call' }>;

/** More than the longest formula has, unless it nests in the digits of `round`, which are used twice. */
const MOST_TERMS = 10_000;
const NOUNS: Record<Kind, string> = { number: 'a number', text: 'text', date: 'a date' };
const ISO_DATE = /^\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?$/;

const constant = (kind: Kind, value: FormulaCell): Term => ({ op: 'value', kind, value });

/** Worked out now if it has no column in it. */
function operation(op: Operation, kind: Kind, ...args: Term[]): Term {
  const term = { op, kind, args };
  return args.every((arg) => arg.op === 'value') ? constant(kind, evaluator(term, [])(0)) : term;
}

const arithmetic = (op: Operation, a: Term, b: Term | number) =>
  operation(op, 'number', a, typeof b === 'number' ? constant('number', b) : b);

const countTerms = (term: Term): number =>
  'args' in term ? term.args.reduce((sum, arg) => sum + countTerms(arg), 1) : 1;

export class Reducer {
  private readonly known = new Map<Syntax, Term>();

  constructor(
    private readonly text: string,
    private readonly inputs: readonly { readonly name: string; readonly type: ColumnType }[],
  ) {}

  reduce(node: Syntax): Term {
    const term = this.known.get(node) ?? this.reduceAfresh(node);
    if (countTerms(term) > MOST_TERMS) throw this.refuse(node, 'is too much to work out; split it into several steps.');
    this.known.set(node, term);
    return term;
  }

  private reduceAfresh(node: Syntax): Term {
    if (node.kind === 'list') throw this.refuse(node, 'is a list, which can only follow "in".');
    if (node.kind === 'call') return this.call(node);
    if (node.kind === 'column') {
      const input = this.inputs.findIndex(({ name }) => name === node.name);
      return { op: 'column', kind: kindOf(this.inputs[input].type), input };
    }
    const { value } = node;
    return typeof value === 'string' ? constant('text', value) : constant('number', Number(value ?? NaN));
  }

  private call(node: Call): Term {
    const { name, args } = node;
    const numbers = () => args.map((arg) => this.as('number', arg));
    switch (name) {
      case '+':
      case '-':
        if (args.length === 2) return this.sum(node);
        return name === '+' ? numbers()[0] : operation('negate', 'number', ...numbers());
      case '//':
        return operation('floor', 'number', operation('/', 'number', ...numbers()));
      case '==':
      case '!=':
        return this.equality(name, args[0], args[1]);
      case '<':
      case '<=':
      case '>':
      case '>=': {
        const isDated = args.some((arg) => this.reduce(arg).kind === 'date');
        return operation(name, 'number', ...args.map((arg) => this.as(isDated ? 'date' : 'number', arg)));
      }
      case 'in':
        if (args[1].kind !== 'list')
          throw this.refuse(args[1], 'is not a list; write one as ["a", "b"], or use contains().');
        return this.among(args[0], args[1].args);
      case 'if': {
        const branches = this.alike(args.slice(1));
        return operation(name, branches[0].kind, this.as('number', args[0]), ...branches);
      }
      case 'fillna': {
        const both = this.alike(args);
        return operation(name, both[0].kind, ...both);
      }
      case 'isna':
        return operation(name, 'number', this.reduce(args[0]));
      case 'min':
      case 'max': {
        const kind = args.some((arg) => this.reduce(arg).kind === 'date') ? 'date' : 'number';
        return args.map((arg) => this.as(kind, arg)).reduce((a, b) => operation(name, kind, a, b));
      }
      case 'clip': {
        const [x, low, high] = numbers();
        return arithmetic('min', arithmetic('max', x, low), high);
      }
      case 'round': {
        const [x, digits] = numbers();
        if (!digits) return operation(name, 'number', x);
        const scale = arithmetic('**', constant('number', 10), digits);
        return arithmetic('/', operation(name, 'number', arithmetic('*', x, scale)), scale);
      }
      case 'pi':
        return constant('number', Math.PI);
      case 'date':
        return this.as('date', args[0]);
      case 'len':
      case 'lower':
      case 'upper':
        return operation(name, name === 'len' ? 'number' : 'text', this.as('text', args[0]));
      case 'contains':
      case 'startswith':
      case 'endswith':
        return operation(name, 'number', this.as('text', args[0]), this.fixed('text', args[1]));
      default:
        return operation(name as Operation, 'number', ...numbers());
    }
  }

  /** Adds numbers, joins text, moves a date by days, or counts the days between two. */
  private sum({ name, args: [left, right] }: Call): Term {
    const op = name as '+' | '-';
    const [a, b] = [this.reduce(left), this.reduce(right)];
    if (op === '+' && a.kind === 'text' && b.kind === 'text') return operation('join', 'text', a, b);
    if (op === '-' && (b.kind === 'date' || (a.kind === 'date' && b.kind === 'text')))
      return arithmetic('/', arithmetic('-', this.as('date', left), this.as('date', right)), DAY);
    if (a.kind === 'date') return operation(op, 'date', a, arithmetic('*', this.as('number', right), DAY));
    if (b.kind === 'date') return operation(op, 'date', b, arithmetic('*', this.as('number', left), DAY));
    return arithmetic(op, this.as('number', left), this.as('number', right));
  }

  private equality(op: '==' | '!=', left: Syntax, right: Syntax): Term {
    const [subject, other] = left.kind === 'value' ? [right, left] : [left, right];
    if (other.kind !== 'value' || typeof other.value === 'string')
      return operation(op, 'number', ...this.alike([subject, other]));
    const same =
      other.value === null ? operation('isna', 'number', this.reduce(subject)) : this.among(subject, [other]);
    return op === '==' ? same : operation('not', 'number', same);
  }

  private among(subject: Syntax, list: readonly Syntax[]): Term {
    const term = this.reduce(subject);
    if (list.length === 0) throw this.refuse(subject, 'is looked for in an empty list; put values in it.');
    const values = list.flatMap((item) => {
      if (term.kind !== 'text' || item.kind !== 'value' || typeof item.value !== 'boolean')
        return this.fixed(term.kind, item);
      // A column of yes and no is categorical, and files spell them in these ways.
      return (item.value ? ['true', 'True', 'TRUE'] : ['false', 'False', 'FALSE']).map((word) =>
        constant('text', word),
      );
    });
    return operation('in', 'number', term, ...values);
  }

  /** In the kind of the first that is not written out; failing that, text if any is. */
  private alike(nodes: readonly Syntax[]): Term[] {
    const terms = nodes.map((node) => this.reduce(node));
    const lead = terms.find(({ op }) => op !== 'value') ?? terms.find(({ kind }) => kind !== 'number') ?? terms[0];
    return nodes.map((node) => this.as(lead.kind, node));
  }

  private fixed(kind: Kind, node: Syntax): Term {
    const term = this.as(kind, node);
    if (term.op !== 'value' || term.value === null)
      throw this.refuse(node, `must be written out here, as ${kind === 'number' ? '1' : '"a"'} is.`);
    return term;
  }

  /** A value that is written out can stand for another kind: null for any, 1 for "1", "2020-01-31" for that day. */
  private as(kind: Kind, node: Syntax): Term {
    const term = this.reduce(node);
    if (term.kind === kind) return term;
    if (node.kind === 'value' && node.value === null) return constant(kind, kind === 'text' ? null : NaN);
    if (term.op === 'value' && term.kind === 'number' && kind === 'text') return constant(kind, String(term.value));
    if (term.op === 'value' && term.kind === 'text' && kind === 'date') {
      const written = String(term.value).replace(' ', 'T');
      const time = ISO_DATE.test(written) ? Date.parse(written.includes('T') ? `${written}Z` : written) : NaN;
      // Date.parse rolls 31 February over into March.
      if (!Number.isNaN(time) && new Date(time).toISOString().startsWith(written)) return constant(kind, time);
      throw this.refuse(node, 'is not a date; write one as "2020-01-31".');
    }
    const retype = node.kind === 'column' ? ', or set its type in data.types' : '';
    const remedy =
      kind === 'number' && term.op !== 'value'
        ? `${term.kind === 'date' ? 'subtract another date from it' : 'compare it with a value by =='}${retype}`
        : `correct the formula${retype}`;
    throw this.refuse(node, `is ${NOUNS[term.kind]} where ${NOUNS[kind]} is needed; ${remedy}.`);
  }

  private refuse(node: Syntax, reason: string): FormulaError {
    const written =
      node.kind === 'value' && typeof node.value === 'string' ? node.value : this.text.slice(node.start, node.end);
    return new FormulaError(`${quote(written)} ${reason}`, node);
  }
}
