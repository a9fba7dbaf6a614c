// Steps that first find which stretch of a column's range a value lies in.
import { quote } from '../../../foundation/base/text';
import { indexRange } from '../../../foundation/numeric/random';
import {
  type BinsState,
  EDGE,
  LEAST_SHARE,
  middlePlaces,
  type QuantileState,
} from '../../../learn/steps/columns/fitted';
import { piecesOf, splineCount, type SplineState } from '../../../learn/steps/columns/fitted-splines';
import { CENTRE, QUANTILE_RATIOS, type Ratio } from '../../../learn/steps/normal';
import { type ColumnWriter, complete, numeric, splitUp } from './columns';
import type { Graph, Value } from './graph';
import { clamped } from './number-steps';

const hasGap = (name: string) => `Column ${quote(name)} holds a value that is missing or infinite`;

export const writeBins: ColumnWriter<BinsState> = (graph, { edges, oneHot }, { value }, name) => {
  // The check is added to the result too, which for a single bin does not depend on the value.
  const x = complete(graph, value, hasGap(name));
  const bins = graph.add(graph.cast(graph.countUpTo(edges, x), 'double'), graph.subtract(x, x));
  if (!oneHot) return [numeric(bins)];
  const flags = graph.op('Equal', [bins, graph.doubles(indexRange(edges.length + 1))]);
  return splitUp(graph, graph.cast(flags, 'double'), edges.length + 1);
};

export const writeSplines: ColumnWriter<SplineState> = (graph, state, { value }, name) => {
  const { knots, degree, extrapolation, width } = state;
  const [low, high] = [knots[0], knots.at(-1)!];
  const isMissing = graph.op('IsNaN', [value]);
  let x = complete(graph, state.missing === 'zeros' ? graph.where(isMissing, low, value) : value, hasGap(name));
  if (extrapolation === 'error') {
    const isBeyond = graph.op('Or', [graph.op('Less', [x, low]), graph.op('Greater', [x, high])]);
    x = graph.unless(isBeyond, `Column ${quote(name)} holds a value beyond its knots`, x);
  }
  if (extrapolation === 'periodic' && high > low) {
    const turns = graph.op('Floor', [graph.divide(graph.subtract(x, low), high - low)]);
    x = graph.subtract(x, graph.multiply(turns, high - low));
  }
  const pieces = piecesOf(state);
  const count = splineCount(state);
  const at = graph.countUpTo(knots, x);
  const rowOfPiece = graph.reshape(at, [-1]);
  const coefficients = Array.from({ length: degree + 1 }, (_, power) => {
    const table = graph.matrix(pieces.length, count, (piece, spline) => {
      const { first, polynomials } = pieces[piece];
      return polynomials.reduce((sum, terms, j) => sum + ((first + j) % count === spline ? terms[power] : 0), 0);
    });
    return graph.lookUp(table, rowOfPiece);
  });
  const offset = graph.subtract(x, graph.lookUp(graph.doubles(pieces.map(({ origin }) => origin)), at));
  return splitUp(graph, graph.where(isMissing, 0, graph.polynomial(coefficients, offset)), count).slice(0, width);
};

export const writeQuantiles: ColumnWriter<QuantileState> = (graph, { quantiles, normal }, { value: x }) => {
  const { add, subtract, divide, where } = graph;
  const last = quantiles.length - 1;
  if (last < 0) return [numeric(add(x, NaN))];
  // Each list is indexed by the number of quantiles reached, which is one more than the place of the last.
  const reached = graph.countUpTo(quantiles, x);
  const entry = (list: readonly number[]) => graph.lookUp(graph.doubles(list), reached);
  const [below, above] = [entry([NaN, ...quantiles]), entry([...quantiles, NaN])];
  const place = add(subtract(graph.cast(reached, 'double'), 1), divide(subtract(x, below), subtract(above, below)));
  const inside = divide(where(graph.op('Equal', [x, below]), entry([NaN, ...middlePlaces(quantiles)]), place), last);
  const edge = normal ? EDGE : 0;
  const isLow = graph.op('Or', [
    graph.op('LessOrEqual', [x, quantiles[0]]),
    graph.op('Less', [subtract(x, edge), quantiles[0]]),
  ]);
  const isHigh = graph.op('Or', [
    graph.op('GreaterOrEqual', [x, quantiles[last]]),
    graph.op('Greater', [add(x, edge), quantiles[last]]),
  ]);
  const share = where(isLow, 0, where(isHigh, 1, inside));
  return [numeric(normal ? normalQuantile(graph, clamped(graph, share, LEAST_SHARE, 1 - LEAST_SHARE)) : share)];
};

/** Shares are clipped short of the far tail. */
function normalQuantile(graph: Graph, share: Value): Value {
  const { subtract, multiply } = graph;
  const ratio = ([above, below]: Ratio, x: Value) =>
    graph.divide(graph.polynomial(above, x), graph.polynomial(below, x));
  const offset = subtract(share, 0.5);
  const central = multiply(offset, ratio(QUANTILE_RATIOS[0], subtract(CENTRE ** 2, graph.square(offset))));
  const isLower = graph.op('Less', [offset, 0]);
  const depth = graph.op('Sqrt', [
    graph.op('Neg', [graph.op('Log', [graph.where(isLower, share, subtract(1, share))])]),
  ]);
  const tail = multiply(graph.where(isLower, -1, 1), ratio(QUANTILE_RATIOS[1], subtract(depth, 1.6)));
  return graph.where(graph.op('LessOrEqual', [graph.op('Abs', [offset]), CENTRE]), central, tail);
}
