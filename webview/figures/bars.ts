import { chartCard, type CardSpec } from '../shared/card';
import type { CsvSheet } from '../shared/csv';
import { formatNumber, shorten } from '../shared/format';
import { paged } from '../shared/table';
import { numberTicks, spanning, whiskers } from './plot';

export const PAGE_SIZE = 15;

export interface BarsSpec extends CardSpec {
  readonly axis: string;
  readonly series: number;
  readonly bars: readonly {
    readonly name: string;
    readonly value: number;
    readonly interval?: readonly [number, number];
  }[];
  /** For a bar's value and the axis. */
  format?(value: number): string;
  sheet(): CsvSheet;
}

/** Every page has the same scale, so that a later page's bars look as small as they are. */
export function barsCard({ bars, axis, series, format = formatNumber, ...spec }: BarsSpec): HTMLElement {
  return paged(spec.title, bars, PAGE_SIZE, (shown, footer) =>
    chartCard<'bar'>({
      ...spec,
      footer,
      alternative: `${axis}: ${shown.map(({ name, value }) => `${name} ${format(value)}`).join(', ')}.`,
      axes: { x: axis, y: 'Column' },
      height: 64 + 20 * Math.max(3, Math.min(PAGE_SIZE, bars.length)),
      config: (theme) => ({
        type: 'bar',
        labels: shown.map(({ name }) => name),
        datasets: [
          {
            data: shown.map(({ value, interval }, y) => ({ x: value, y, interval })),
            backgroundColor: theme.series(series),
            maxBarThickness: 14,
          },
        ],
        indexAxis: 'y',
        interaction: { mode: 'nearest', axis: 'y', intersect: false },
        scales: {
          x: {
            ...spanning(bars.map(({ value, interval }) => ({ interval: interval ?? [value, value] }))),
            ticks: { ...numberTicks(), maxTicksLimit: 8, callback: (tick) => format(Number(tick)) },
          },
          y: {
            grid: { display: false },
            ticks: { autoSkip: false, callback: (index) => shorten(shown[Number(index)].name) },
          },
        },
        tooltip: { label: ({ dataIndex }) => format(shown[dataIndex].value) },
        plugins: [whiskers('x', theme.foreground)],
      }),
    }),
  );
}
