import type { Finding } from '../../core/experiment/record/record';
import { shownAdvice } from '../../core/experiment/record/verdict';
import { inEditor } from '../shared/channel';
import { disclosure, link } from '../shared/controls';
import { classNames, h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { derived, live } from '../shared/signals';
import { button } from '../shared/toolkit';
import { toolbar, mutedLine } from '../shared/layout';
import type { ReportView } from './view';

/** More than this would push the result out of sight, so the others fold to a line as tips do. */
const WARNINGS_IN_FULL = 2;
const TITLES_NAMED = 3;

/** The findings by where they go. Fixes and muting name a finding by its position in the record. */
function sorted(view: ReportView) {
  const advice = derived(() => view.feed.record.get().advice);
  const hasVerdict = derived(() => view.feed.record.get().verdict !== undefined);
  const muted = derived(() => view.feed.pipeline.get()?.muted ?? []);
  return () => {
    const { metrics, verdict } = view.feed.record.peek();
    const findings = shownAdvice({ metrics, advice: advice(), verdict: hasVerdict() ? verdict : undefined });
    const isMuted = ({ code }: Finding): boolean => muted().includes(code);
    const open = findings.filter((finding) => !finding.handled && !isMuted(finding));
    // A column that was left out as a leak gets a line of its own, since the user may want it back.
    const undoable = findings.filter(
      (finding) => finding.handled && finding.fixes.length > 0 && finding.code === 'leakage' && !isMuted(finding),
    );
    return {
      warnings: open.filter(({ severity }) => severity === 'warning'),
      tips: [...undoable, ...open.filter(({ severity }) => severity !== 'warning')],
      quiet: findings.filter((finding) => !open.includes(finding) && !undoable.includes(finding)),
      isMuted,
      draw: (finding: Finding, isFolded: boolean) =>
        findingItem(view, finding, advice().indexOf(finding), isMuted(finding), isFolded),
    };
  };
}

export function warningsSection(view: ReportView): HTMLElement {
  const findings = sorted(view);
  return live(() => {
    const { warnings, draw } = findings();
    const items = warnings.map((finding, rank) => draw(finding, rank >= WARNINGS_IN_FULL));
    return (
      items.length > 0 &&
      h(
        'section',
        { class: 'warnings', attributes: { 'aria-label': 'Warnings' } },
        h('ul', { class: 'findings' }, items),
      )
    );
  });
}

export function tipsSection(view: ReportView): HTMLElement {
  const findings = sorted(view);
  const showsQuiet = view.choice('quiet advice', false);
  return live(() => {
    const { tips, quiet, isMuted, draw } = findings();
    if (tips.length + quiet.length === 0) return undefined;
    const handled = quiet.filter((finding) => !isMuted(finding)).map(({ title }) => title);
    const named =
      handled.length > TITLES_NAMED
        ? [...handled.slice(0, TITLES_NAMED - 1), `${handled.length - TITLES_NAMED + 1} more`]
        : handled;
    const counts = [
      handled.length > 0 && `Already handled: ${named.join('; ')}`,
      quiet.length > handled.length && `${quiet.length - handled.length} muted`,
    ];
    const list = (findings: readonly Finding[], isFolded: boolean): HTMLElement =>
      h(
        'ul',
        { class: 'findings' },
        findings.map((finding) => draw(finding, isFolded)),
      );
    const summary = counts.filter(Boolean).join(' · ');
    return h(
      'section',
      { class: 'tips', attributes: { 'aria-label': 'Advice' } },
      tips.length > 0 && list(tips, true),
      quiet.length > 0 && disclosure(showsQuiet, { class: 'quiet', key: 'quiet advice' }, summary, list(quiet, false)),
    );
  });
}

function findingItem(
  view: ReportView,
  finding: Finding,
  position: number,
  isMuted: boolean,
  isFolded: boolean,
): HTMLElement {
  const { code, title, message, explanation, severity, handled } = finding;
  const mute = link(
    isMuted ? 'Unmute' : 'Mute',
    () => view.send({ kind: 'mute', finding: position, muted: !isMuted }),
    `${isMuted ? 'Remove' : 'Add'} "${code}" ${isMuted ? 'from' : 'to'} advice.mute in the pipeline file.`,
  );
  mute.dataset.key = `mute ${position}`;
  const isOpen = view.choice(`finding ${position}`, false);
  const fold = (summary: Child, ...content: Child[]): HTMLElement =>
    disclosure(isOpen, { key: `finding ${position}` }, summary, content);
  const fixes = inEditor && !isMuted && live(() => fixButtons(view, finding, position));
  const actions = toolbar(fixes, inEditor && mute, h('span', { class: 'code' }, code));
  const heading = h('strong', {}, title);
  const content = isFolded
    ? fold(
        [heading, h('span', { class: 'gist clipped muted' }, message)],
        h('p', {}, message),
        mutedLine(explanation),
        actions,
      )
    : h(
        'div',
        {},
        fold([heading, h('span', { class: 'why-link' }, 'Why it matters')], mutedLine(explanation)),
        h('p', {}, message),
        actions,
      );
  return h(
    'li',
    {
      class: classNames('finding', (handled || isMuted) && 'settled', isFolded && 'folded'),
      attributes: { 'data-code': code },
    },
    handled ? icon('pass', 'Handled') : icon(severity, severity === 'warning' ? 'Warning' : 'Note'),
    content,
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
