import { countOf, formatCount } from '../../core/foundation/base/text';
import type { CallResult } from '../../core/hosts/engine/protocol';
import type { ColumnPicture } from '../../core/views/explore/preview';
import { remembered } from '../shared/channel';
import { dropdown, section } from '../shared/controls';
import { fill, h, type Child } from '../shared/dom';
import { shorten } from '../shared/format';
import { stack, mutedLine, cardGrid } from '../shared/layout';
import { answered } from './answers';
import { distributionCard } from './distribution-card';
import { spreadLine } from './spread-text';

const BEFORE = 'The column as the step receives it. Compare its shape and its axis with what the step gives.';
const AFTER =
  'A column that the step gives. A scaler changes only the axis, while Log and YeoJohnson change the shape too.';

const chosenStep = remembered('preview step', '');
const chosenColumn = remembered('preview column', '');

export function previewSection(rows: number): HTMLElement {
  return answered({ kind: 'listPreviews' }, (list) => list.steps.length > 0 && chooser(list, rows), false);
}

function chooser({ steps, unseen }: CallResult<'listPreviews'>, rows: number): HTMLElement {
  const container = h('div');
  const draw = (): void => {
    const step = steps.find(({ id }) => id === chosenStep.get()) ?? steps[0];
    const column = step.columns.includes(chosenColumn.get()) ? chosenColumn.get() : step.suggested;
    const choose = (setting: typeof chosenStep) => (value: string) => {
      chosenColumn.set(column);
      setting.set(value);
      // The page must not jump while the new charts are on their way.
      container.style.minHeight = `${container.offsetHeight}px`;
      draw();
    };
    fill(
      container,
      section(
        'Before and after a step',
        [
          dropdown(
            'Step',
            steps.map(({ id, label }) => ({ value: id, label })),
            step.id,
            choose(chosenStep),
          ),
          dropdown(
            'Column',
            step.columns.map((value) => ({ value, label: shorten(value, 60) })),
            column,
            choose(chosenColumn),
          ),
        ],
        answered({ kind: 'previewStep', step: step.id, column }, (preview) =>
          comparison(preview, step.ofPipeline, rows, unseen),
        ),
      ),
    );
  };
  draw();
  return container;
}

function comparison(preview: CallResult<'previewStep'>, ofPipeline: boolean, rows: number, unseen?: string): Child {
  const { before, after, indicators, outputs } = preview;
  const subtitleOf = ({ spread, missing }: ColumnPicture) =>
    [spread && spreadLine(spread), before.missing > 0 && `${missing ? formatCount(missing) : 'none'} missing`]
      .filter(Boolean)
      .join(' · ');
  const scope = ofPipeline
    ? `Fitted on ${countOf(preview.rows, 'training row')}, after the steps before it.`
    : `Fitted on ${preview.rows < rows ? 'a sample of' : 'all'} ${countOf(preview.rows, 'row')}. To use it, add this to a pipeline’s steps:`;
  return stack(
    mutedLine(preview.summary),
    cardGrid(
      distributionCard(before.distribution, {
        name: before.name,
        title: 'Before',
        explanation: BEFORE,
        subtitle: subtitleOf(before),
      }),
      indicators &&
        distributionCard(indicators, {
          name: 'New column',
          title: 'After',
          explanation: 'Each category has become a column of its own. A bar counts the rows in which that column is 1.',
          series: 2,
        }),
      after.map((picture) =>
        distributionCard(picture.distribution, {
          name: picture.name,
          title: 'After',
          explanation: AFTER,
          subtitle: subtitleOf(picture),
          series: 2,
        }),
      ),
    ),
    mutedLine(outputs > 1 && `It gives ${countOf(outputs, 'column')}. `, scope, ' ', h('code', {}, preview.written)),
    unseen && mutedLine(unseen),
  );
}
