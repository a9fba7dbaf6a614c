import { countOf, quote } from '../../core/foundation/base/text';
import { formatRunTime } from '../../core/foundation/base/times';
import { describeReuse } from '../../core/experiment/record/record';
import { formatTimeLeft } from '../../core/experiment/record/time-left';
import { inEditor } from '../shared/channel';
import { busy, closeButton, link, notice } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { formatSeconds } from '../shared/format';
import { icon } from '../shared/icons';
import { derived, live, Signal } from '../shared/signals';
import { button } from '../shared/toolkit';
import { stack, figureStack, toolbar } from '../shared/layout';
import type { FromReport, Interlude } from './messages';
import type { ReportView } from './view';

const FINAL_EXPLANATION =
  'Predictions and the ONNX export use this final fit. The report still shows the fit that was tested.';

export function interludePage(interlude: Interlude, send: (message: FromReport) => void): Child {
  const title = h('h1', {}, interlude.title);
  if (interlude.state === 'working') {
    const cancel = button('Cancel', () => send({ kind: 'cancel' }));
    return stack(h('header', { class: 'page-header' }, title, cancel), progressBar(undefined), busy(interlude.message));
  }
  const { state, message, place, canRun } = interlude;
  return figureStack(
    title,
    notice(
      state === 'failed' ? 'error' : 'info',
      place && [link(place, () => send({ kind: 'openMistake' })), ': '],
      message,
    ),
    canRun &&
      toolbar(
        button('Run Again', () => send({ kind: 'runAgain' }), { appearance: 'primary' }),
        button('Open Pipeline', () => send({ kind: 'openPipeline' })),
      ),
  );
}

function progressBar(share: number | undefined): HTMLElement {
  const attributes = {
    role: 'progressbar',
    'aria-label': 'Training',
    'aria-valuenow': share && Math.round(share * 100),
  };
  return h('div', { class: 'progress', attributes }, h('div', { style: { width: `${100 * (share ?? 0)}%` } }));
}

export function header(view: ReportView): Child {
  const { setup, feed, send } = view;
  const seconds = derived(() => (view.isRunning() ? undefined : feed.record.get().seconds));
  const timeLeft = derived(() => {
    const left = feed.progress.get()?.secondsLeft;
    return view.isRunning() && left !== undefined && formatTimeLeft(left);
  });
  const reused = derived(() => feed.record.get().reused);
  const description = (): Child => {
    const parts = [
      inEditor
        ? link(
            feed.label.get()?.pipeline ?? setup.pipeline,
            () => send({ kind: 'openPipeline' }),
            'Open the pipeline file',
          )
        : setup.pipeline,
      feed.label.get()?.name,
      `predicting ${quote(setup.data.target)}`,
      formatRunTime(setup.created),
      seconds() !== undefined && formatSeconds(seconds()!),
      timeLeft(),
      reused() && describeReuse(reused()!).replace('R', 'r'),
    ];
    return parts.filter(Boolean).map((part, index) => [index > 0 && ' · ', part]);
  };
  return [
    h(
      'header',
      { class: 'page-header' },
      h('p', { class: 'eyebrow' }, live(description)),
      inEditor && toolbar(live(() => actions(view))),
    ),
    live(() => view.isRunning() && progressBar(feed.progress.get()?.share)),
    h(
      'div',
      { class: 'stack alerts' },
      live(() => alerts(view)),
    ),
    inEditor && staleBar(view),
  ];
}

function actions(view: ReportView): Child {
  const { send } = view;
  const model = view.model()?.name;
  if (view.isRunning()) {
    const hasOne = model !== undefined && !view.isBaseline();
    return button(hasOne ? 'Stop and Keep the Best' : 'Cancel', () => send({ kind: 'cancel' }), { key: 'stop' });
  }
  const final = view.feed.label.get()?.finalFits?.find((note) => note.model === model);
  return [
    model !== undefined &&
      !view.model()!.repeats && [
        button('Predict…', () => send({ kind: 'predict', model }), {
          appearance: 'primary',
          explain: `Predict the rows of another table with ${model}.`,
        }),
        final
          ? h(
              'span',
              { class: 'named muted', key: 'finalize', explain: FINAL_EXPLANATION },
              icon('pass'),
              `Refitted on ${countOf(final.rows, 'row')}`,
            )
          : !view.isBaseline() &&
            button('Refit on All Rows', () => send({ kind: 'finalize', model }), {
              key: 'finalize',
              explain: `Fit ${model} again on every labelled row, the test rows included, to predict new data with. The scores here stay as they are.`,
            }),
        button('Export…', () => send({ kind: 'export', model }), {
          explain: 'Save this report as HTML, the experiment as a Python script, or the model as ONNX.',
        }),
      ],
    button('Run Again', () => send({ kind: 'runAgain' }), { explain: 'Run the pipeline file as it is now.' }),
  ];
}

function alerts({ feed, setup }: ReportView): Child {
  const data = feed.label.get()?.data ?? 'same';
  const { status, interrupted } = feed.record.get();
  const warnings = setup.data.notes.filter(({ level }) => level === 'warning');
  return [
    status === 'cancelled' &&
      notice(
        'info',
        `This run was ${interrupted ? 'interrupted' : 'cancelled'}. The models that had finished are kept.`,
      ),
    data !== 'same' &&
      notice(
        'warning',
        `${setup.data.path} has ${data === 'changed' ? 'changed' : 'been moved or deleted'} since this run.`,
      ),
    warnings.length > 0 &&
      notice(
        'warning',
        warnings[0].message,
        warnings.length > 1 && ` The Data section has ${countOf(warnings.length - 1, 'more warning')} about the file.`,
      ),
  ];
}

/** Floats, because a fix or a threshold may be applied from anywhere on the page. */
function staleBar({ feed, send, isRunning }: ReportView): Child {
  const dismissed = new Signal<unknown>(undefined);
  return live(() => {
    const state = feed.pipeline.get();
    if (isRunning() || !state?.changed || state === dismissed.get()) return undefined;
    return h(
      'div',
      { class: 'stale', attributes: { role: 'status' } },
      'The pipeline file has changed since this run.',
      button('Run Again', () => send({ kind: 'runAgain' }), { appearance: 'primary', key: 'Run the changed file' }),
      closeButton('Dismiss', () => dismissed.set(state)),
    );
  });
}
