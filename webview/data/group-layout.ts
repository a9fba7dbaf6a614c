import { shorten } from '../shared/format';

const MOST_ROWS = 14;
const ROW_HEIGHT = 22;

/** A few groups read best one under another. Many stand side by side in a wide card, which keeps the axis in view. */
export function groupLayout(labels: readonly string[], groupTitle: string, measureTitle: string) {
  const upright = labels.length > MOST_ROWS;
  const [groupAxis, measureAxis] = upright ? (['x', 'y'] as const) : (['y', 'x'] as const);
  const groupScale = {
    grid: { display: false },
    ticks: {
      autoSkip: upright,
      autoSkipPadding: 0,
      maxRotation: 90,
      callback: (index: number | string) => shorten(labels[Number(index)], upright ? 16 : 22),
    },
  };
  return {
    card: {
      wide: upright,
      height: upright
        ? 300
        : Math.max(Math.min(220, 64 + labels.length * 2 * ROW_HEIGHT), 56 + labels.length * ROW_HEIGHT),
      axes: upright ? { x: groupTitle, y: measureTitle } : { x: measureTitle, y: groupTitle },
    },
    options: (measureScale: { readonly stacked?: boolean; readonly [option: string]: unknown }) => ({
      indexAxis: groupAxis,
      interaction: { mode: 'index', axis: groupAxis, intersect: false } as const,
      scales: { [groupAxis]: { ...groupScale, stacked: measureScale.stacked }, [measureAxis]: measureScale },
    }),
  };
}
