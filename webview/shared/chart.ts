import {
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  ScatterController,
  Tooltip,
  type ChartConfiguration,
  type ChartData,
  type ChartType,
  type DefaultDataPoint,
  type Point,
  type TooltipCallbacks,
  type TooltipOptions,
} from 'chart.js';
import { decorate, h } from './dom';
import { onThemeChange, readTheme, type Theme } from './theme';

Chart.register(BarController, LineController, ScatterController, BarElement, LineElement, PointElement);
Chart.register(CategoryScale, LinearScale, LogarithmicScale, Legend, Tooltip);

export interface ChartSpec<Type extends ChartType = ChartType> {
  /** What the picture shows, in a sentence, for those who cannot see it. */
  readonly alternative: string;
  /** An empty title suits only an axis whose labels speak for themselves. */
  readonly axes: { readonly x: string; readonly y: string };
  /** In pixels; 260 unless told. */
  readonly height?: number;
  /** Called again when the theme changes. Fonts, grid and tooltip are themed already, and the legend is off. */
  config(theme: Theme): Plot<Type>;
}

type Options<Type extends ChartType> = NonNullable<ChartConfiguration<Type>['options']>;

/** Chart.js's data and options, with those of its legend and tooltip, side by side. */
export type Plot<Type extends ChartType> = ChartData<Type, DefaultDataPoint<Type> | Point[]> &
  Omit<Options<Type>, 'plugins'> &
  Pick<ChartConfiguration<Type>, 'type' | 'plugins'> & {
    readonly legend?: NonNullable<Options<'bar'>['plugins']>['legend'];
    readonly tooltip?: Partial<
      Pick<TooltipOptions<Type>, 'enabled' | 'displayColors' | 'filter'> &
        Pick<TooltipCallbacks<Type>, 'title' | 'label'>
    >;
  };

function configOf({ type, labels, datasets, plugins, legend = {}, tooltip = {}, ...options }: Plot<'bar'>) {
  const { enabled = true, displayColors = false, filter, ...callbacks } = tooltip;
  const own = { legend, tooltip: { enabled, displayColors, filter, callbacks } };
  return { type, data: { labels, datasets }, options: { ...options, plugins: own }, plugins } as ChartConfiguration;
}

function applyDefaults(theme: Theme): void {
  const { defaults } = Chart;
  Object.assign(defaults, {
    color: theme.muted,
    borderColor: theme.grid,
    animation: false,
    maintainAspectRatio: false,
  });
  Object.assign(defaults.font, { family: theme.font, size: 11 });
  Object.assign(defaults.plugins.legend, { display: false, position: 'bottom', align: 'start' });
  Object.assign(defaults.plugins.legend.labels, { boxWidth: 10, boxHeight: 10, color: theme.foreground });
  Object.assign(defaults.plugins.tooltip, {
    backgroundColor: theme.hoverBackground,
    titleColor: theme.foreground,
    bodyColor: theme.foreground,
    multiKeyBackground: theme.hoverBackground,
    borderColor: theme.grid,
    borderWidth: 1,
    cornerRadius: 3,
    boxPadding: 4,
  });
}

/** A chart lives exactly as long as its element is on the page, so a redrawn panel leaks none. */
export class ChartElement extends HTMLElement {
  spec?: ChartSpec;
  chart?: Chart;

  connectedCallback(): void {
    if (!this.spec) return;
    const theme = readTheme();
    applyDefaults(theme);
    const config = configOf(this.spec.config(theme) as Plot<'bar'>);
    const scales = ((config.options ??= {}).scales ??= {});
    for (const axis of ['x', 'y'] as const) {
      const text = this.spec.axes[axis];
      Object.assign((scales[axis] ??= {}), { title: { display: text !== '', text, color: theme.foreground } });
    }
    const canvas = h('canvas', { attributes: { role: 'img', 'aria-label': this.spec.alternative } });
    this.replaceChildren(canvas);
    // Inferring the type arguments would take the checker longer than all the rest of the panels.
    this.chart = new Chart<ChartType, DefaultDataPoint<ChartType>, unknown>(canvas, config);
    this.toggleAttribute('drawn', true);
  }

  disconnectedCallback(): void {
    this.chart?.destroy();
    this.chart = undefined;
  }

  redraw(): void {
    this.disconnectedCallback();
    this.connectedCallback();
  }

  /** The picture under its title, on the theme's background, at no less than twice the screen's scale. In base 64. */
  toPng(title: string): string {
    const chart = this.chart!;
    const theme = readTheme();
    const [margin, heading] = [12, 26];
    const scale = Math.max(2, devicePixelRatio);
    chart.options.devicePixelRatio = scale;
    chart.resize();
    const picture = h('canvas');
    picture.width = (chart.width + 2 * margin) * scale;
    picture.height = (chart.height + 2 * margin + heading) * scale;
    const pen = picture.getContext('2d')!;
    pen.fillStyle = theme.background;
    pen.fillRect(0, 0, picture.width, picture.height);
    pen.scale(scale, scale);
    pen.fillStyle = theme.foreground;
    pen.font = `600 13px ${theme.font}`;
    pen.fillText(title, margin, margin + 13, chart.width);
    pen.drawImage(chart.canvas, margin, margin + heading, chart.width, chart.height);
    return picture.toDataURL('image/png').split(',')[1];
  }
}

const TAG = 'mlpipe-chart';
customElements.define(TAG, ChartElement);
onThemeChange(() => document.querySelectorAll<ChartElement>(TAG).forEach((element) => element.redraw()));

/** A bare chart. Other chart types need their own `Chart.register` first. */
export function chart<Type extends ChartType>(spec: ChartSpec<Type>): ChartElement {
  const element = new ChartElement();
  element.spec = spec as unknown as ChartSpec;
  return decorate(element, { style: { height: `${spec.height ?? 260}px` } });
}
