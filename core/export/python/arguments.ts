import type { Params } from '../../base/params';
import { type Declared, shapeOf } from '../../pipeline/params';
import { type Argument, type Expr, literal } from './syntax';

/** Changes to a declaration's own parameters: other code for a value, or null to leave it out altogether. */
export type Changes = Readonly<Record<string, Expr | null | undefined>>;

/**
 * The keyword arguments for a step or model. Those at their default are not written, since scikit-learn's is the same;
 * `stated` ones always are, whether or not mlpipe declares them. Parameters that have no effect here are left out.
 */
export function keywordsOf(
  declared: Declared,
  params: Params,
  changes: Changes = {},
  stated: Changes = {},
): Argument[] {
  const own = Object.entries(shapeOf(declared)).flatMap(([keyword, schema]) => {
    const isIdle = schema.description?.startsWith('No effect');
    if (isIdle || changes[keyword] === null || keyword in stated || params[keyword] === undefined) return [];
    const isDefault = JSON.stringify(params[keyword]) === JSON.stringify(schema.safeParse(undefined).data);
    if (keyword === 'random_state') return { keyword, value: literal(params[keyword] ?? 0) };
    return { keyword, value: changes[keyword] ?? literal(params[keyword]), omitted: isDefault };
  });
  return [...own, ...Object.entries(stated).flatMap(([keyword, value]) => (value == null ? [] : { keyword, value }))];
}
