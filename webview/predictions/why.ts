import { NOT_CAUSE } from '../../core/foundation/base/explanation-words';
import { messageOf } from '../../core/foundation/base/errors';
import type { NewRowQuery } from '../../core/views/explain/new-rows';
import type { RowContributions, WhatIf } from '../../core/views/explain/what-if';
import { whyCards, type WhySpec } from '../figures/why';
import { busy, notice, section } from '../shared/controls';
import { h, type Child } from '../shared/dom';
import { icon } from '../shared/icons';
import { live, Signal } from '../shared/signals';
import { button } from '../shared/toolkit';
import type { FromPage, ToPage } from './messages';

type Row = Omit<WhySpec, 'predict' | 'explain'>;

/** The explanation of one row at a time. Its element outlives the redrawing of the table, and so do the user's edits. */
export class RowExplanation {
  private readonly shown = new Signal<{ title: string; row?: Row; error?: string } | undefined>(undefined);
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();
  private lastId = 0;
  private opener?: string;
  readonly element = live(() => this.draw());

  constructor(private readonly send: (message: FromPage) => void) {}

  async open(line: number, title: string): Promise<void> {
    this.opener = (document.activeElement as HTMLElement | null)?.dataset.key;
    const asked = { title };
    this.shown.set(asked);
    const found = await this.ask<Row>({ kind: 'row', line }).then(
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

  receive({ id, value, error }: Extract<ToPage, { kind: 'answer' }>): void {
    const waiting = this.waiting.get(id);
    this.waiting.delete(id);
    if (error === undefined) waiting?.resolve(value);
    else waiting?.reject(new Error(error));
  }

  private ask<Value>(query: NewRowQuery): Promise<Value> {
    return new Promise((resolve, reject) => {
      this.waiting.set(++this.lastId, { resolve, reject });
      this.send({ kind: 'ask', id: this.lastId, query } as FromPage);
    });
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
        predict: (cells) => this.ask<WhatIf>({ kind: 'whatIf', cells }),
        explain: (question) => this.ask<RowContributions>({ kind: 'contributions', ...question }),
      });
    const element = section(
      title,
      button(icon('close'), close, { appearance: 'icon', attributes: { 'aria-label': 'Close the explanation' } }),
      cards
        ? [cards, h('p', { class: 'caption' }, NOT_CAUSE)]
        : error
          ? notice('error', error)
          : busy('Reading the row…'),
    );
    element.tabIndex = -1;
    return element;
  }
}
