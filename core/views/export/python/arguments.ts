import type { Params } from '../../../foundation/base/params';
import { hasNoEffect, shapeOf, type Declared } from '../../../experiment/pipeline/params';
import { type Argument, type Expr, inline, literal } from './syntax';

/** Changes to a declaration's own parameters: other code for a value, or null to leave it out altogether. */
export type Changes = Readonly<Record<string, Expr | null | undefined>>;

/** scikit-learn's defaults among the stated values. A search may still have to set them. */
const PLAIN_SETTINGS = ['C=1', 'l1_ratio=0', 'intercept_scaling=1'];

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
    const isIdle = hasNoEffect(schema.description);
    if (isIdle || changes[keyword] === null || keyword in stated || params[keyword] === undefined) return [];
    const isDefault = JSON.stringify(params[keyword]) === JSON.stringify(schema.safeParse(undefined).data);
    if (keyword === 'random_state') return { keyword, value: literal(params[keyword] ?? 0) };
    return { keyword, value: changes[keyword] ?? literal(params[keyword]), omitted: isDefault };
  });
  const others = Object.entries(stated).flatMap(([keyword, value]) =>
    value == null ? [] : { keyword, value, omitted: PLAIN_SETTINGS.includes(`${keyword}=${inline(value)}`) },
  );
  return [...own, ...others];
}
