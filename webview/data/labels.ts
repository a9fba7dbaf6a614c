import { formatCount } from '../../core/foundation/base/text';
import { formatShortDate } from '../../core/foundation/base/times';
import type { Histogram } from '../../core/views/explore/histogram';
import { formatNumber } from '../shared/format';

type Bins = Pick<Histogram, 'edges' | 'scale'>;

/** Values read from the data keep their digits, since 2019 and 2020.5 are different years. */
export function formatValue(value: number, isDate = false): string {
  if (isDate) return formatShortDate(value);
  const size = Math.abs(value);
  return size >= 100 && size < 10_000 ? String(Number(value.toFixed(size < 1000 ? 2 : 1))) : formatNumber(value);
}

/** With as many digits as it takes to tell the edges apart, and for dates no more than the edges have. */
export function edgeLabels({ edges, scale }: Bins): string[] {
  if (scale !== 'date') {
    return edges.map((edge) =>
      Number.isInteger(edge) && Math.abs(edge) >= 10_000 && Math.abs(edge) < 1e15 ? formatCount(edge) : String(edge),
    );
  }
  const labels = edges.map(formatShortDate);
  const ending = [/-01-01$/, /^.{7}-01$/].findIndex((pattern) => labels.every((label) => pattern.test(label)));
  return ending < 0 ? labels : labels.map((label) => label.slice(0, [4, 7][ending]));
}

export function binLabels(bins: Bins): string[] {
  if (bins.scale === 'whole') return bins.edges.slice(1).map((edge) => String(edge - 0.5));
  const labels = edgeLabels(bins);
  return labels.slice(1).map((label, bin) => `${labels[bin]} to ${label}`);
}
