import type { Finding } from '../../core/experiment/record/record';
import { inEditor } from '../shared/channel';
import { link, section } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { derived, live } from '../shared/signals';
import { button } from '../shared/toolkit';
import type { ReportView } from './view';

/** More than this would push the leaderboard out of sight. */
const SHOWN_AT_FIRST = 3;

export function adviceSection(view: ReportView): HTMLElement {
  const advice = derived(() => view.feed.record.get().advice);
  const showsAll = view.choice('all advice', false);
  const showsQuiet = view.choice('quiet advice', false);

  return live(() => {
    const findings = advice();
    if (findings.length === 0) return undefined;
    const muted = view.feed.pipeline.get()?.muted ?? [];
    const isMuted = ({ code }: Finding): boolean => muted.includes(code);
    const open = findings.filter((finding) => !finding.handled && !isMuted(finding));
    const quiet = findings.filter((finding) => !open.includes(finding));
    const shown = showsAll.get() || open.length <= SHOWN_AT_FIRST + 1 ? open : open.slice(0, SHOWN_AT_FIRST);
    const draw = (finding: Finding): HTMLElement =>
      findingItem(view, finding, findings.indexOf(finding), isMuted(finding));
    const handled = quiet.filter((finding) => !isMuted(finding)).map(({ title }) => title);
    const named =
      handled.length > SHOWN_AT_FIRST
        ? [...handled.slice(0, SHOWN_AT_FIRST - 1), `${handled.length - SHOWN_AT_FIRST + 1} more`]
        : handled;
    const counts = [
      handled.length > 0 && `Already handled: ${named.join('; ')}`,
      quiet.length > handled.length && `${quiet.length - handled.length} muted`,
    ];
    const disclosure: HTMLDetailsElement = h(
      'details',
      { class: 'quiet', attributes: { open: showsQuiet.get() }, on: { toggle: () => showsQuiet.set(disclosure.open) } },
      h('summary', { key: 'quiet advice' }, counts.filter(Boolean).join(' · ')),
      h('ul', { class: 'findings' }, quiet.map(draw)),
    );
    return section(
      'Advice',
      undefined,
      shown.length > 0 && h('ul', { class: 'findings' }, shown.map(draw)),
      shown.length < open.length &&
        h(
          'p',
          { class: 'more' },
          link(`Show ${open.length - shown.length} more`, () => showsAll.set(true)),
        ),
      quiet.length > 0 && disclosure,
    );
  });
}

function findingItem(view: ReportView, finding: Finding, position: number, isMuted: boolean): HTMLElement {
  const { code, title, message, explanation, severity, handled } = finding;
  const mute = link(
    isMuted ? 'Unmute' : 'Mute',
    () => view.send({ kind: 'mute', finding: position, muted: !isMuted }),
    `${isMuted ? 'Remove' : 'Add'} "${code}" ${isMuted ? 'from' : 'to'} advice.mute in the pipeline file.`,
  );
  mute.dataset.key = `mute ${position}`;
  return h(
    'li',
    { class: classNames('finding', (handled || isMuted) && 'settled'), attributes: { 'data-code': code } },
    handled ? icon('pass', 'Handled') : icon(severity, severity === 'warning' ? 'Warning' : 'Note'),
    h(
      'div',
      {},
      h('div', { class: 'finding-title' }, h('h3', {}, title), h('span', { class: 'code' }, code), inEditor && mute),
      h('p', {}, message),
      !isMuted && h('p', { class: 'muted' }, explanation),
      inEditor &&
        !isMuted &&
        finding.fixes.length > 0 &&
        h('div', { class: 'toolbar' }, fixButtons(view, finding, position)),
    ),
  );
}

function fixButtons({ feed, send }: ReportView, { fixes }: Finding, finding: number): Child {
  const applied = feed.pipeline.get()?.applied ?? [];
  return fixes.map(({ title }, fix) =>
    applied.some(([a, b]) => a === finding && b === fix)
      ? h('span', { class: 'named applied' }, icon('pass'), `Applied: ${title}`)
      : button(title, () => send({ kind: 'fix', finding, fix }), { key: `fix ${finding} ${fix}` }),
  );
}
