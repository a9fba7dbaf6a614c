/** One way of turning a row's ordered neighbours into a prediction. */
export interface Poll {
  readonly neighbours: number;
  readonly weights: 'uniform' | 'distance';
}

/** All that is needed to turn lists of neighbours into predictions. */
export interface Electorate {
  /** Each stored row's target value or class. */
  readonly y: Float64Array;
  /** 0 for regression. */
  readonly classes: number;
  readonly polls: readonly Poll[];
  /** The root that turns an entry's sum into a distance. */
  readonly root: number;
}

/** The kernel's entries seen both ways: entry `e` has its sum at `sums[2e]` and its row at `rows[4e + 2]`. */
interface Entries {
  readonly sums: Float64Array;
  readonly rows: Int32Array;
}

/**
 * Returns a function that writes every poll's class shares or mean for one query, `pollStride` apart. One walk along
 * the neighbours serves all the polls of a weighting, since a smaller poll is the start of a larger one.
 */
export function voteCounter({ y, classes, polls, root }: Electorate, { sums, rows }: Entries) {
  const tally = new Float64Array(classes || 1);
  const walks = (['uniform', 'distance'] as const).map((weights) => {
    const members = [...polls.keys()].filter((poll) => polls[poll].weights === weights);
    members.sort((a, b) => polls[a].neighbours - polls[b].neighbours);
    return { weighted: weights === 'distance', members, sizes: members.map((poll) => polls[poll].neighbours) };
  });
  const weigh = (sum: number, nearest: number): number => {
    // Rows that coincide with the query take the whole vote, as do rows that are all too far to measure.
    if (nearest === 0 || nearest === Infinity) return Number(sum === nearest);
    return 1 / (root === 1 ? sum : root === 2 ? Math.sqrt(sum) : sum ** (1 / root));
  };

  return (firstEntry: number, results: Float64Array, at: number, pollStride: number): void => {
    for (const { weighted, members, sizes } of walks) {
      tally.fill(0);
      let total = 0;
      let entry = firstEntry;
      for (let m = 0; m < members.length; m++) {
        for (const end = firstEntry + sizes[m]; entry < end; entry++) {
          const weight = weighted ? weigh(sums[2 * entry], sums[2 * firstEntry]) : 1;
          const target = y[rows[4 * entry + 2]];
          if (classes) tally[target | 0] += weight;
          else tally[0] += weight * target;
          total += weight;
        }
        const to = at + members[m] * pollStride;
        for (let k = 0; k < tally.length; k++) results[to + k] = tally[k] / total;
      }
    }
  };
}
