/** The values of `data.target_transform`: from the target's own unit to the modelled scale, and back. */
export const TRANSFORMS = {
  log: { forward: Math.log, inverse: Math.exp },
  log10: { forward: Math.log10, inverse: (value: number) => 10 ** value },
  log1p: { forward: Math.log1p, inverse: Math.expm1 },
};
