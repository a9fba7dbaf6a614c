import { NOT_CAUSE } from '../../core/foundation/base/explanation-words';
import { messageOf } from '../../core/foundation/base/errors';
import type { NewRowQuery } from '../../core/views/explain/new-rows';
import type { RowContributions, WhatIf } from '../../core/views/explain/what-if';
import { whyCards, type WhySpec } from '../figures/why';
import type { Answers } from '../shared/answers';
import { busy, closeButton, notice, section } from '../shared/controls';
import type { Child } from '../shared/dom';
import { live, Signal } from '../shared/signals';
import { captionLine } from '../shared/layout';

type Row = Omit<WhySpec, 'predict' | 'explain'>;

export type RowAnswers = Answers<{ row: Row; whatIf: WhatIf; contributions: RowContributions }, NewRowQuery>;

/** The explanation of one row at a time. Its element outlives the redrawing of the table, and so do the user's edits. */
export class RowExplanation {
  private readonly shown = new Signal<{ title: string; row?: Row; error?: string } | undefined>(undefined);
  private opener?: string;
  readonly element = live(() => this.draw());

  constructor(private readonly answers: RowAnswers) {}

  async open(line: number, title: string): Promise<void> {
    this.opener = (document.activeElement as HTMLElement | null)?.dataset.key;
    const asked = { title };
    this.shown.set(asked);
    const found = await this.answers.once({ kind: 'row', line }).then(
      (row) => ({ row }),
      (error: unknown) => ({ error: messageOf(error) }),
    );
    if (this.shown.get() !== asked) return;
    this.shown.set({ title, ...found });
    requestAnimationFrame(() => {
      const shown = this.element.querySelector('section');
      shown?.focus({ preventScroll: true });
      shown?.scrollIntoView();
    });
  }

  close(): void {
    this.shown.set(undefined);
  }

  private draw(): Child {
    const shown = this.shown.get();
    if (!shown) return undefined;
    const { title, row, error } = shown;
    const close = (): void => {
      this.close();
      document.querySelector<HTMLElement>(`[data-key="${CSS.escape(this.opener ?? '')}"]`)?.focus();
    };
    const cards =
      row &&
      whyCards({
        ...row,
        predict: (cells) => this.answers.once({ kind: 'whatIf', cells }),
        explain: (question) => this.answers.once({ kind: 'contributions', ...question }),
      });
    const element = section(
      title,
      closeButton('Close the explanation', close),
      cards ? [cards, captionLine(NOT_CAUSE)] : error ? notice('error', error) : busy('Reading the row…'),
    );
    element.tabIndex = -1;
    return element;
  }
}
