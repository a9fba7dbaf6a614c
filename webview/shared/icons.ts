const CIRCLE = 'M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13z';

/** Outlines on a 16-pixel grid, in the weight of the editor's own icons. */
const OUTLINES = {
  info: `${CIRCLE}M8 7v4.5M8 4.5v1.2`,
  warning: 'M8 1.8l6.7 12H1.3zM8 6v4M8 11v1.2',
  error: `${CIRCLE}M5.5 5.5l5 5M10.5 5.5l-5 5`,
  pass: `${CIRCLE}M5 8.2l2.1 2.1L11.2 6`,
  waiting: `${CIRCLE}M8 4.5V8l2.5 1.5`,
  cancelled: `${CIRCLE}M3.5 12.5l9-9`,
  up: 'M8 13V3M4 7l4-4 4 4',
  down: 'M8 3v10M4 9l4 4 4-4',
  left: 'M10 3.5L5.5 8l4.5 4.5',
  right: 'M6 3.5L10.5 8 6 12.5',
  first: 'M11.5 3.5L7 8l4.5 4.5M4.5 3.5v9',
  last: 'M4.5 3.5L9 8l-4.5 4.5M11.5 3.5v9',
  close: 'M4 4l8 8M12 4l-8 8',
};

export type IconName = keyof typeof OUTLINES;

const SVG = 'http://www.w3.org/2000/svg';

/** Decorative unless it has a label. */
export function icon(name: IconName, label?: string): SVGElement {
  const picture = document.createElementNS(SVG, 'svg');
  picture.setAttribute('viewBox', '0 0 16 16');
  picture.setAttribute('class', `icon icon-${name}`);
  picture.setAttribute('role', label ? 'img' : 'presentation');
  if (label) picture.setAttribute('aria-label', label);
  picture.appendChild(document.createElementNS(SVG, 'path')).setAttribute('d', OUTLINES[name]);
  return picture;
}
