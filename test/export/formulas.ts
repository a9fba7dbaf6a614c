/** Between them, every operation. The arguments name a number, a number with gaps, a category with gaps and a date. */
export const formulasOver = (x: string, gappy: string, label: string, date: string) => [
  `-${x} ** 2 + ${gappy} / 3 - 7 % (${x} + 9) + ${gappy} // 2 + 1 ^ ${gappy} - -1`,
  `log(abs(${x}) + 1) + log2(${gappy}) + log10(${x}) * log1p(${gappy}) + sqrt(${x}) + exp(sin(${x}) * cos(${gappy} * pi()))`,
  `floor(${x}) + ceil(${gappy}) + round(${x}, 1) + round(${gappy} / 2) + min(${x}, ${gappy}, 1) + clip(${gappy}, 0, 45) + 1 / floor(${x})`,
  `(${x} > 1 and ${gappy} <= 1) + 2 * (${x} >= 2 or not ${gappy} < 0.5) + 4 * (${gappy} != 1) + 8 * (1 and ${x} == ${x})`,
  `if(${gappy} < 1, "low", if(${x} > 1, "say \\"#\\" \\\\ {x}", null))`,
  `if(isna(${gappy}), ${x}, 3) + fillna(${gappy}, -1) + (${gappy} == null) + (floor(${x}) in [0, 1, 2])`,
  `fillna(${label}, "") + "-" + if(${x} > 1, ${label}, "x")`,
  `(${label} in ["red", "S"]) + 2 * contains(${label}, "e") + 4 * startswith(${label}, "M") + 8 * endswith(${label}, ".") + 16 * (${label} != "L")`,
  `(${date} - "2020-06-01") / 365 + (${date} > "2020-06-01 12:00")`,
  `max(${date} + 45, date("2020-09-01"))`,
];
