import { color } from 'chart.js/helpers';

/**
 * Okabe and Ito's colours, which stay distinct under the common colour-vision deficiencies. Their yellow and black
 * are replaced, and the blues swap places, according to the background.
 */
const LIGHT_SERIES = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#d55e00', '#56b4e9', '#7a5c00', '#332288'];
const DARK_SERIES = ['#56b4e9', '#e69f00', '#009e73', '#cc79a7', '#d55e00', '#2a7fd4', '#b8b06a', '#c9c2ff'];
const DASHES = [[], [7, 3], [2, 2], [9, 3, 2, 3]];

/** How many colours can be told apart at a glance. */
export const SERIES_COUNT = LIGHT_SERIES.length;

/** Stepping round the colour wheel by this many degrees never returns to a hue, and keeps neighbours far apart. */
const GOLDEN_ANGLE = 137.5;
const furtherHue = (index: number): number => Math.round((345 + (index - SERIES_COUNT) * GOLDEN_ANGLE) % 360);
const furtherTone = (): string => (isLight() ? '55%, 38%' : '55%, 66%');

/** In place of a series' index: grey, for a baseline or a total. */
export const NEUTRAL = -1;
const GREY = '#8c8c8c';

/** The current theme as plain colours, for a canvas, which cannot use CSS variables. */
export interface Theme {
  readonly foreground: string;
  readonly muted: string;
  readonly background: string;
  readonly grid: string;
  readonly hoverBackground: string;
  readonly font: string;
  /** The colour of a series. Past `SERIES_COUNT` they are less distinct, and `dash` helps to tell lines apart. */
  series(index: number): string;
  dash(index: number): number[];
  /** One hue for a magnitude from 0 to 1, and another for one from 0 to -1. */
  ramp(share: number): string;
  /** A text colour that can be read on `ramp(share)`. */
  onRamp(share: number): string;
}

function isLight(): boolean {
  return document.body.matches('.vscode-light, .vscode-high-contrast-light');
}

const rampColour = (): string => (isLight() ? '#08519c' : '#7cc7f2');
const fallingColour = (): string => (isLight() ? '#a34100' : '#f2b35c');

export function withAlpha(colour: string, alpha: number): string {
  return color(colour).alpha(alpha).rgbString() ?? colour;
}

export function readTheme(): Theme {
  const style = getComputedStyle(document.body);
  const variable = (name: string): string => style.getPropertyValue(`--vscode-${name}`).trim();
  const foreground = variable('foreground');
  const background = variable('editor-background');
  const palette = isLight() ? LIGHT_SERIES : DARK_SERIES;
  return {
    foreground,
    background,
    muted: withAlpha(foreground, 0.75),
    grid: withAlpha(foreground, variable('contrastBorder') ? 0.3 : 0.12),
    hoverBackground: variable('editorHoverWidget-background') || background,
    font: style.fontFamily,
    series: (index) => (index === NEUTRAL ? GREY : (palette[index] ?? `hsl(${furtherHue(index)}, ${furtherTone()})`)),
    dash: (index) => DASHES[Math.trunc(index / SERIES_COUNT) % DASHES.length],
    ramp: (share) => withAlpha(share < 0 ? fallingColour() : rampColour(), 0.06 + 0.94 * Math.abs(share)),
    onRamp: (share) => (Math.abs(share) > (isLight() ? 0.65 : 0.55) === isLight() ? '#ffffff' : '#000000'),
  };
}

/** The editor rewrites the root's variables and the body's attributes whenever the theme or a colour changes. */
export function onThemeChange(listener: () => void): void {
  const observer = new MutationObserver(listener);
  observer.observe(document.documentElement, { attributeFilter: ['style'] });
  observer.observe(document.body, { attributeFilter: ['class', 'data-vscode-theme-id'] });
}

/** The colour of a series for use in CSS. It follows the theme by itself. */
export function seriesVariable(index: number): string {
  if (index === NEUTRAL) return GREY;
  return index < SERIES_COUNT ? `var(--series-${index})` : `hsl(${furtherHue(index)}, var(--further-tone))`;
}

export function installTheme(inEditor: boolean): void {
  if (!inEditor) {
    const dark = matchMedia('(prefers-color-scheme: dark)');
    const follow = (): void => void (document.body.className = `standalone vscode-${dark.matches ? 'dark' : 'light'}`);
    dark.addEventListener('change', follow);
    follow();
  }
  const publish = (): void => {
    const { style } = document.body;
    (isLight() ? LIGHT_SERIES : DARK_SERIES).forEach((colour, index) => style.setProperty(`--series-${index}`, colour));
    style.setProperty('--further-tone', furtherTone());
    style.setProperty('--ramp', rampColour());
  };
  onThemeChange(publish);
  publish();
}
