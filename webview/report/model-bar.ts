import { dropdown, link } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { derived, live } from '../shared/signals';
import { jumpTo, SECTIONS } from './navigation';
import type { ReportView } from './view';

/** Stays in view, to say which model the page is about and to lead to its sections. */
export function modelBar(view: ReportView): HTMLElement {
  const hasModel = derived(() => view.model() !== undefined);
  const choice = (): Child => {
    const { name } = view.model()!;
    const choices = view.finished().map((value) => ({ value, label: value }));
    return h('div', { class: 'named' }, view.swatch(name), dropdown('Model', choices, name, view.picked.set));
  };
  const jump = (title: string): HTMLElement => {
    const element = link(title, () => jumpTo(title));
    element.dataset.section = title;
    return element;
  };
  return live(
    () =>
      hasModel() &&
      h(
        'div',
        { class: 'model-bar' },
        h('nav', { attributes: { 'aria-label': 'Sections' } }, SECTIONS.map(jump)),
        live(choice),
      ),
  );
}
