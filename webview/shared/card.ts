import type { ChartType } from 'chart.js';
import { saveFile } from './channel';
import { chart, type ChartElement, type ChartSpec } from './chart';
import { toCsv, type CsvSheet } from './csv';
import { classNames, h, type Child } from './dom';
import { icon } from './icons';
import { toolbar } from './layout';

export interface CardSpec {
  readonly title: string;
  /** Two sentences: what it is, and how to read it. */
  readonly explanation: string;
  readonly subtitle?: Child;
  readonly controls?: Child;
  readonly footer?: Child;
  /** Takes a whole row of a `.cards` grid. */
  readonly wide?: boolean;
  /** The numbers behind it, for saving as CSV. */
  sheet?(): CsvSheet;
}

function saveButton(title: string, format: 'png' | 'csv', content: () => string): HTMLElement {
  const name =
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .replace(/^-|-$/g, '')
      .slice(0, 80) || 'chart';
  const label = `Save ${title} as ${format.toUpperCase()}`;
  return h(
    'button',
    {
      class: 'save',
      key: label,
      attributes: { 'aria-label': label, title: `Save as ${format.toUpperCase()}` },
      on: { click: () => saveFile(name, format, content()) },
    },
    format.toUpperCase(),
  );
}

/** A framed, explained figure. `picture` is the chart within `body` that can be saved as PNG. */
export function card(spec: CardSpec, body: Child, picture?: Pick<ChartElement, 'toPng'>): HTMLElement {
  const { title, subtitle, sheet } = spec;
  return h(
    'figure',
    { class: classNames('card', spec.wide && 'wide'), attributes: { 'aria-label': title } },
    h(
      'figcaption',
      {},
      h('h3', { explain: spec.explanation, key: `About ${title}` }, h('span', {}, title), icon('info')),
      picture &&
        saveButton(title, 'png', () => picture.toPng(typeof subtitle === 'string' ? `${title} (${subtitle})` : title)),
      sheet && saveButton(title, 'csv', () => toCsv(sheet())),
    ),
    spec.subtitle ? h('p', { class: 'subtitle' }, spec.subtitle) : undefined,
    spec.controls ? toolbar(spec.controls) : undefined,
    body,
    spec.footer ? h('div', { class: 'card-footer' }, spec.footer) : undefined,
  );
}

export function chartCard<Type extends ChartType>(
  spec: CardSpec & ChartSpec<Type> & { sheet(): CsvSheet },
): HTMLElement {
  const picture = chart(spec);
  return card(spec, picture, picture);
}
