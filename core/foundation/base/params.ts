import type * as z from 'zod';

/**
 * The parameters of a step or model: one zod schema each, with its default and its help text
 * (`.default(…).describe(…)`). Declarations hold it behind a function so that start-up builds only those in use.
 */
export type ParamShape = Readonly<Record<string, z.ZodType>>;

/** Validated parameters with every default filled in. */
export type ParamsOf<Shape extends ParamShape> = { readonly [Key in keyof Shape]: z.output<Shape[Key]> };

export type Params = Readonly<Record<string, unknown>>;

/** Parameters that are valid alone but not together, or not for this data. */
export interface ParamProblem {
  readonly param: string;
  readonly message: string;
  /** The characters at fault, in a parameter that is text. */
  readonly span?: readonly [start: number, end: number];
}

export type Task = 'classification' | 'regression';
