// Seeded tables, written to the scratch folder on first use.
import { closeSync, existsSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

/** A linear congruential generator is random enough for test data. */
function randomSource(seed) {
  const uniform = () => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) + 0.5) / 2 ** 32;
  return {
    uniform,
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    below: (bound) => Math.floor(uniform() * bound),
  };
}

const numbered = (prefix, count) => Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);
const draw = (count, next) => Array.from({ length: count }, next);
const REGIONS = ['north', 'south', 'east', 'west', 'centre', 'coast', 'islands', 'hills'];

const TABLES = {
  /** Two categories, three numbers and fifteen flags; a tenth of the rows are positive. */
  survey: {
    rows: 5594,
    header: ['region', 'size', 'pay', 'years', 'mood', ...numbered('flag', 15), 'target'],
    row({ normal, below, uniform }) {
      const [region, size, pay, years] = [below(5), below(8), normal(), below(21)];
      const flags = draw(15, (_, index) => Number(uniform() < 0.7 / (index + 1)));
      const score = 0.4 * pay + years / 25 - size / 8 + 0.3 * flags[1] + normal();
      const cells = [REGIONS[region], `size ${size}`, Math.round(70_000 + 20_000 * pay), years, below(11), ...flags];
      return [...cells, score > 1.55 ? 'yes' : 'no'];
    },
  },
  /** Seven numbers and two categories, with five overlapping classes. */
  grades: {
    rows: 53_940,
    header: [...numbered('x', 7), 'region', 'batch', 'target'],
    row({ normal, below }) {
      const x = draw(7, normal);
      const score = Math.hypot(x[0], x[1]) + 0.2 * x[2] * x[3] + 0.25 * normal();
      const grade = [0.9, 1.3, 1.9, 2.5].filter((edge) => score > edge).length;
      return [...x.map((value) => value.toFixed(2)), REGIONS[below(7)], `batch ${below(8)}`, 'abcde'[grade]];
    },
  },
  small: {
    rows: 600,
    header: [...numbered('x', 8), 'target'],
    row({ normal }) {
      const x = draw(8, normal);
      return [...x, Number(x[0] + x[1] * x[2] + normal() > 0)];
    },
  },
  /** 23 decimals, 3 whole numbers, 3 categories and a two-class target. */
  large: {
    rows: 1_000_000,
    header: [...numbered('x', 23), ...numbered('count', 3), 'region', 'plan', 'channel', 'target'],
    row({ normal, below }) {
      const x = draw(23, normal);
      for (let j = 1; j < x.length; j++) x[j] += 0.5 * x[j - 1];
      const [counts, region, plan] = [[below(10), below(100), below(100_000)], below(8), below(3)];
      const score = x[0] - 0.7 * x[4] + 0.5 * x[8] * x[12] + Math.sin(2 * x[16]) + 0.1 * counts[0] - 0.3 * plan;
      const categories = [REGIONS[region], ['basic', 'plus', 'premium'][plan], ['web', 'shop'][below(2)]];
      return [...x.map((value) => value.toFixed(4)), ...counts, ...categories, score + normal() > 0 ? 'yes' : 'no'];
    },
  },
};

export function generatedTable(bench, name, rows = TABLES[name].rows) {
  const path = join(bench.scratch, `${name}-${rows}.csv`);
  if (existsSync(path)) return path;
  const { header, row } = TABLES[name];
  const random = randomSource(1);
  const file = openSync(path, 'w');
  writeSync(file, `${header.join(',')}\n`);
  for (let written = 0; written < rows; written += 10_000) {
    writeSync(file, draw(Math.min(10_000, rows - written), () => `${row(random).join(',')}\n`).join(''));
  }
  closeSync(file);
  return path;
}
