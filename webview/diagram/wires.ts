const SVG = 'http://www.w3.org/2000/svg';
/** From a row of branches up to the line that feeds it, and from the diagram's edge in to the line that feeds later rows. */
const BUS_RISE = 18;
const RAIL = 1;
const CORNER = 6;

type Point = readonly [x: number, y: number];

/** Joins `source` to the top of each branch. The branches wrap with the panel's width, so the lines follow the layout. */
export function wire(container: HTMLElement, source: HTMLElement, branches: readonly HTMLElement[]): ResizeObserver {
  const picture = container.appendChild(document.createElementNS(SVG, 'svg'));
  picture.setAttribute('class', 'wires');
  picture.setAttribute('aria-hidden', 'true');
  const path = picture.appendChild(document.createElementNS(SVG, 'path'));
  const observer = new ResizeObserver(() => {
    const origin = container.getBoundingClientRect();
    const middle = (element: HTMLElement, edge: 'top' | 'bottom'): Point => {
      const box = element.getBoundingClientRect();
      return [Math.floor(box.left + box.width / 2 - origin.left) + 0.5, Math.round(box[edge] - origin.top) + 0.5];
    };
    const start = middle(source, 'bottom');
    const ends = branches.map((branch) => middle(branch, 'top'));
    const firstBus = ends[0][1] - BUS_RISE;
    const routes = ends.map(([x, y]): Point[] => {
      const bus = y - BUS_RISE;
      const detour: Point[] =
        bus === firstBus
          ? []
          : [
              [RAIL + 0.5, firstBus],
              [RAIL + 0.5, bus],
            ];
      return Math.abs(x - start[0]) < 2 && bus === firstBus
        ? [start, [start[0], y]]
        : [start, [start[0], firstBus], ...detour, [x, bus], [x, y]];
    });
    path.setAttribute('d', routes.map(rounded).join(''));
  });
  observer.observe(container);
  return observer;
}

function rounded(points: readonly Point[]): string {
  const towards = ([x, y]: Point, [toX, toY]: Point) =>
    `${x + Math.sign(toX - x) * CORNER},${y + Math.sign(toY - y) * CORNER}`;
  const bends = points
    .slice(1, -1)
    .map((corner, index) => `L${towards(corner, points[index])}Q${corner} ${towards(corner, points[index + 2])}`);
  return `M${points[0]}${bends.join('')}L${points.at(-1)}`;
}
