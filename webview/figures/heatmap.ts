import { Chart, type Plugin } from 'chart.js';
import { MatrixController, MatrixElement } from 'chartjs-chart-matrix';
import { chart, type ChartElement, type ChartSpec, type Plot } from '../shared/chart';
import { decorate, h } from '../shared/dom';
import { shorten } from '../shared/format';
import { withAlpha, type Theme } from '../shared/theme';

Chart.register(MatrixController, MatrixElement);

export interface Position {
  readonly column: number;
  readonly row: number;
}

export interface HeatCell extends Position {
  /** From 0 to 1, or to -1 in another hue. null draws a cell that has no value. */
  readonly shade: number | null;
  /** Written in the cell where there is room. */
  readonly text: string;
}

export interface HeatmapSpec extends Omit<ChartSpec, 'config'> {
  /** Keeps the keyboard focus across redraws. */
  readonly key: string;
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  readonly cells: readonly HeatCell[];
  /** Outlined. */
  readonly marked?: Position;
  /** The lines of a cell's tooltip, also read out as the arrow keys reach it. */
  describe(position: Position): string[];
  onPick?(position: Position): void;
}

const MOVES = new Map([
  ['ArrowLeft', [-1, 0]],
  ['ArrowRight', [1, 0]],
  ['ArrowUp', [0, -1]],
  ['ArrowDown', [0, 1]],
]);

const isAt = (a: Position, b: Position | undefined): boolean => a.column === b?.column && a.row === b.row;

/** A grid of shaded cells that the arrow keys walk and Enter picks from. */
export function heatmap(spec: HeatmapSpec): { element: HTMLElement; picture: ChartElement } {
  let cursor: Position | undefined;
  const picture = chart<'matrix'>({ ...spec, config: (theme) => configure(spec, theme, () => cursor) });
  const spoken = h('div', { class: 'spoken', attributes: { 'aria-live': 'polite' } });

  const moveTo = (position: Position | undefined): void => {
    cursor = position;
    spoken.textContent = position ? spec.describe(position).join('. ') : '';
    const index = spec.cells.findIndex((cell) => isAt(cell, position));
    picture.chart?.tooltip?.setActiveElements(index < 0 ? [] : [{ datasetIndex: 0, index }], { x: 0, y: 0 });
    picture.chart?.draw();
  };
  const start = spec.marked ?? { column: 0, row: 0 };
  const onKey = (event: KeyboardEvent): void => {
    const { column, row } = cursor ?? start;
    const move = MOVES.get(event.key);
    if (!move && event.key !== 'Enter' && event.key !== ' ') return;
    event.preventDefault();
    if (!move) return spec.onPick?.({ column, row });
    const within = (value: number, labels: readonly string[]) => Math.max(0, Math.min(labels.length - 1, value));
    moveTo({ column: within(column + move[0], spec.columns), row: within(row + move[1], spec.rows) });
  };
  const label = `${spec.key}. The arrow keys move between cells${spec.onPick ? ', and Enter lists the rows of one' : ''}.`;
  const element = h('div', { class: 'heatmap', key: spec.key }, picture, spoken);
  decorate(element, {
    attributes: { tabindex: 0, role: 'application', 'aria-label': label },
    on: {
      keydown: onKey,
      focus: () => element.matches(':focus-visible') && moveTo(start),
      blur: () => moveTo(undefined),
    },
  });
  return { element, picture };
}

function configure(spec: HeatmapSpec, theme: Theme, cursor: () => Position | undefined): Plot<'matrix'> {
  const { cells, columns, rows, onPick } = spec;
  // Cells are placed by position, since two labels may be equal once they are shortened.
  const scale = (labels: readonly string[], most: number) => ({
    type: 'category' as const,
    labels: labels.map((_, index) => String(index)),
    offset: true,
    grid: { display: false },
    border: { display: false },
    ticks: {
      callback: (index: string | number) => shorten(labels[Number(index)], most),
      autoSkip: labels.length > 16,
      autoSkipPadding: labels.length > 60 ? 8 : 1,
      maxRotation: labels.length > 60 ? 0 : 90,
      font: { size: labels.length > 30 && labels.length <= 60 ? 10 : 11 },
    },
  });
  const span = (length: number, count: number): number => length / count - (length / count > 6 ? 1 : 0);
  return {
    type: 'matrix',
    datasets: [
      {
        data: cells.map(({ column, row }) => ({ x: String(column), y: String(row) })),
        backgroundColor: cells.map(({ shade }) =>
          shade === null ? withAlpha(theme.foreground, 0.04) : theme.ramp(shade),
        ),
        width: ({ chart: { chartArea } }) => span(chartArea?.width ?? 0, columns.length),
        height: ({ chart: { chartArea } }) => span(chartArea?.height ?? 0, rows.length),
      },
    ],
    scales: { x: scale(columns, 18), y: { ...scale(rows, 18), reverse: false } },
    layout: { padding: 2 },
    onClick: (_event, [hit]) => hit && onPick && queueMicrotask(() => onPick(cells[hit.index])),
    onHover: (_event, [hit], { canvas }) => (canvas.style.cursor = hit && onPick ? 'pointer' : ''),
    tooltip: {
      title: ([{ dataIndex }]) => spec.describe(cells[dataIndex])[0],
      label: ({ dataIndex }) => spec.describe(cells[dataIndex]).slice(1),
    },
    plugins: [annotations(spec, theme, cursor)],
  };
}

/** Writes the values, all or none so that the grid reads evenly, and outlines the marked cell and the cursor. */
function annotations(
  { cells, columns, rows, marked }: HeatmapSpec,
  theme: Theme,
  cursor: () => Position | undefined,
): Plugin<'matrix'> {
  const longest = cells.reduce((most, { text }) => Math.max(most, text.length), 1);
  return {
    id: 'annotations',
    afterDatasetsDraw({ ctx, chartArea, scales }) {
      const [width, height] = [chartArea.width / columns.length, chartArea.height / rows.length];
      const centre = ({ column, row }: Position) => [scales.x.getPixelForValue(column), scales.y.getPixelForValue(row)];
      const size = Math.min(cells.length <= 9 ? 15 : 12, height - 4, (width - 4) / (0.6 * longest));
      ctx.save();
      Object.assign(ctx, { font: `${Math.floor(size)}px ${theme.font}`, textAlign: 'center', textBaseline: 'middle' });
      for (const cell of size >= 9 ? cells : []) {
        const [x, y] = centre(cell);
        ctx.fillStyle = cell.shade === null ? withAlpha(theme.foreground, 0.55) : theme.onRamp(cell.shade);
        ctx.fillText(cell.text, x, y + 1);
      }
      for (const [position, colour] of [
        [marked, theme.series(1)],
        [cursor(), theme.foreground],
      ] as const) {
        if (!position) continue;
        const [x, y] = centre(position);
        const [across, down] = [Math.max(6, width - 2), Math.max(6, height - 2)];
        Object.assign(ctx, { strokeStyle: colour, lineWidth: position === marked ? 3 : 1.5 });
        ctx.strokeRect(x - across / 2, y - down / 2, across, down);
      }
      ctx.restore();
    },
  };
}
