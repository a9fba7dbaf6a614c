import {
  type Attribute,
  ELEMENT_TYPES,
  type ElementType,
  type GraphDescription,
  ML_DOMAIN,
  type Node,
  type Port,
  type Tensor,
} from './protobuf';

/** The name of a tensor in the graph. */
export type Value = string;
/** A number stands for a constant double. */
export type Operand = Value | number;

const ML_OPERATORS = new Set(['LabelEncoder', 'TreeEnsembleRegressor']);

/** Builds a graph one operator at a time. */
export class Graph {
  private readonly nodes: Node[] = [];
  private readonly constants = new Map<Value, Tensor>();
  private readonly scalars = new Map<number, Value>();

  /** `taken` holds the names in use, beginning with the user's columns, and is shared with any subgraph. */
  constructor(private readonly taken: Set<string>) {}

  /** `wanted` itself, if nothing has that name. */
  freshName(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  subgraph(): Graph {
    return new Graph(this.taken);
  }

  describe(name: string, inputs: readonly Port[], outputs: readonly Port[]): GraphDescription {
    return { name, nodes: this.nodes, constants: this.constants, inputs, outputs };
  }

  op(op: string, operands: readonly Operand[], attributes: Record<string, Attribute> = {}): Value {
    return this.opWithOutputs(1, op, operands, attributes)[0];
  }

  opWithOutputs(
    count: number,
    op: string,
    operands: readonly Operand[],
    attributes: Record<string, Attribute> = {},
  ): Value[] {
    const outputs = Array.from({ length: count }, () => this.numbered(op));
    this.addNode(op, operands, outputs, attributes);
    return outputs;
  }

  /** Gives a value the name by which the user asks for it. */
  expose(value: Value, wanted: string): Value {
    const name = this.freshName(wanted);
    this.addNode('Identity', [value], [name], {});
    return name;
  }

  /** The element of a list at each index. An index past the end fails the run, with `failure` in the runtime's error. */
  lookUp(list: Value, indexes: Value, failure?: string): Value {
    const output = this.numbered('Gather');
    this.addNode('Gather', [list, indexes], [output], {}, failure && this.freshName(failure));
    return output;
  }

  /** `value`, unless `condition` holds anywhere. ONNX has no assertion, so this is a look-up that can go out of range. */
  unless(condition: Value, failure: string, value: Value): Value {
    return this.add(value, this.lookUp(this.doubles([0]), this.cast(condition, 'int64'), failure));
  }

  doubles(values: ArrayLike<number>, shape = [values.length]): Value {
    return this.constant({ type: 'double', values, shape });
  }

  integers(values: ArrayLike<number>, shape = [values.length]): Value {
    return this.constant({ type: 'int64', values, shape });
  }

  strings(values: readonly string[], shape = [values.length]): Value {
    return this.constant({ type: 'string', values, shape });
  }

  matrix(rows: number, columns: number, entry: (row: number, column: number) => number): Value {
    const values = new Float64Array(rows * columns).map((_, at) => entry(Math.floor(at / columns), at % columns));
    return this.doubles(values, [rows, columns]);
  }

  add = (a: Operand, b: Operand): Value => this.op('Add', [a, b]);
  subtract = (a: Operand, b: Operand): Value => this.op('Sub', [a, b]);
  multiply = (a: Operand, b: Operand): Value => this.op('Mul', [a, b]);
  divide = (a: Operand, b: Operand): Value => this.op('Div', [a, b]);
  square = (a: Value): Value => this.multiply(a, a);
  product = (a: Value, b: Value): Value => this.op('MatMul', [a, b]);
  where = (condition: Value, then: Operand, otherwise: Operand): Value =>
    this.op('Where', [condition, then, otherwise]);
  cast = (a: Value, type: ElementType): Value => this.op('Cast', [a], { to: ELEMENT_TYPES[type] });
  reshape = (a: Value, shape: readonly number[]): Value => this.op('Reshape', [a, this.integers(shape)]);
  sideBySide = (parts: readonly Value[]): Value => this.op('Concat', parts, { axis: 1 });
  /** Keeps the axis, with a size of 1. */
  sum = (a: Value, axis = 1): Value => this.op('ReduceSum', [a, this.integers([axis])]);
  /** The given positions along an axis. */
  pick = (a: Value, positions: ArrayLike<number>, axis = 1): Value =>
    this.op('Gather', [a, this.integers(positions)], { axis });

  /** How many of the sorted values each number has reached, by a binary search with its rounds spelt out. */
  countUpTo(sorted: ArrayLike<number>, x: Value): Value {
    const size = 2 ** Math.ceil(Math.log2(sorted.length + 1));
    const padded = new Float64Array(size).fill(NaN);
    padded.set(sorted, 1);
    const list = this.doubles(padded);
    let count = this.op('Expand', [this.integers([0], []), this.op('Shape', [x])]);
    for (let step = size / 2; step >= 1; step /= 2) {
      const further = this.add(count, this.integers([step], []));
      count = this.where(this.op('LessOrEqual', [this.lookUp(list, further), x]), further, count);
    }
    return count;
  }

  /** Horner's rule, for coefficients in rising powers. */
  polynomial(coefficients: readonly Operand[], x: Value): Value {
    return coefficients
      .slice(0, -1)
      .reduceRight<Value>((sum, next) => this.add(this.multiply(sum, x), next), this.add(coefficients.at(-1)!, 0));
  }

  /** log(1 + x), corrected for the rounding of 1 + x. */
  log1p(x: Value): Value {
    const rounded = this.add(x, 1);
    return this.add(this.op('Log', [rounded]), this.divide(this.subtract(x, this.subtract(rounded, 1)), rounded));
  }

  /** exp(x) - 1 as tanh(x / 2) × (exp(x) + 1), which does not cancel near zero. */
  expm1(x: Value): Value {
    return this.multiply(this.op('Tanh', [this.multiply(x, 0.5)]), this.add(this.op('Exp', [x]), 1));
  }

  private constant(tensor: Tensor): Value {
    const name = this.numbered('constant');
    this.constants.set(name, tensor);
    return name;
  }

  private numbered(stem: string): string {
    return this.freshName(`${stem}_${this.taken.size}`);
  }

  private addNode(
    op: string,
    operands: readonly Operand[],
    outputs: Value[],
    attributes: Record<string, Attribute>,
    name = outputs[0],
  ): void {
    const inputs = operands.map((operand) => {
      if (typeof operand === 'string') return operand;
      if (!this.scalars.has(operand)) this.scalars.set(operand, this.doubles([operand], []));
      return this.scalars.get(operand)!;
    });
    this.nodes.push({ op, domain: ML_OPERATORS.has(op) ? ML_DOMAIN : '', name, inputs, outputs, attributes });
  }
}
