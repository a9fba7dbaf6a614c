import * as vscode from 'vscode';

export interface Step<Item extends vscode.QuickPickItem> {
  readonly number: number;
  /** Asked again once the items arrive, which may show that there is another step. */
  total(): number;
  readonly placeholder: string;
  /** Shown, with a busy bar, until `items` arrives. */
  readonly loading?: string;
  readonly items: Promise<readonly Item[]> | readonly Item[];
  /** Tick boxes. Those with `picked` start ticked; without `many`, the first with `picked` starts highlighted. */
  readonly many?: boolean;
  /** Says what is wrong with an answer, which keeps the step open. */
  objection?(answer: readonly Item[]): string | undefined;
}

export type StepAnswer<Item> = readonly Item[] | 'back' | 'dismissed';

/** Shows a flow's steps one after another, each staying up until the next replaces it, so that nothing flickers. */
export class Steps implements vscode.Disposable {
  private showing?: vscode.Disposable;

  constructor(private readonly title: string) {}

  ask<Item extends vscode.QuickPickItem>(step: Step<Item>): Promise<StepAnswer<Item>> {
    const pick = vscode.window.createQuickPick<Item>();
    pick.title = this.title;
    pick.step = step.number;
    pick.totalSteps = step.total();
    pick.buttons = step.number > 1 ? [vscode.QuickInputButtons.Back] : [];
    pick.canSelectMany = step.many ?? false;
    pick.ignoreFocusOut = true;
    pick.placeholder = step.loading;

    return new Promise<StepAnswer<Item>>((resolve, reject) => {
      const fill = (items: readonly Item[]): void => {
        const picked = items.filter((item) => item.picked);
        pick.items = items;
        if (step.many) pick.selectedItems = picked;
        else if (picked.length) pick.activeItems = [picked[0]];
        pick.placeholder = step.placeholder;
        pick.totalSteps = step.total();
        pick.busy = false;
      };
      pick.onDidAccept(() => {
        const answer = pick.selectedItems;
        if (pick.busy || (!step.many && !answer.length)) return;
        const objection = step.objection?.(answer);
        if (objection === undefined) resolve(answer);
        else [pick.value, pick.placeholder] = ['', objection];
      });
      // A click on a tick box gives it the focus, and Enter would then tick it again.
      if (step.many) pick.onDidChangeSelection(() => vscode.commands.executeCommand('workbench.action.focusQuickOpen'));
      pick.onDidTriggerButton(() => resolve('back'));
      pick.onDidHide(() => resolve('dismissed'));

      if (step.items instanceof Promise) {
        pick.busy = true;
        step.items.then(fill, reject);
      } else fill(step.items);
      pick.show();
      this.showing?.dispose();
      this.showing = pick;
    });
  }

  dispose(): void {
    this.showing?.dispose();
  }
}
