import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import type { Task } from '../../core/foundation/base/params';
import type { CallArgs, CallName, CallResult } from '../../core/hosts/engine/protocol';
import type { Services } from '../services';
import { fileName } from '../services/files';
import { withoutIcons } from '../services/plain-text';
import { sheetItems, type SheetItem } from '../services/sheets';
import {
  columnItems,
  effortItems,
  modelItems,
  targetItems,
  taskItems,
  type FlowItem,
  type EffortChoice,
} from './flow-items';
import { splitItems, splitQuestion } from './split-items';
import { Steps, type Step } from './steps';

type Setup = CallArgs<'createPipeline'>;
type Suggestion = CallResult<'suggestSetup'>;

/** An answer that is absent means that the suggestion stands. */
interface Answers {
  target?: string;
  task?: Task;
  positive?: string;
  leaveOut?: string[];
  /** Set once the table is known to have groups or an order that change its scores. */
  splitMatters?: boolean;
  split?: Setup['split'];
  effort?: EffortChoice;
  models?: string[];
}

type Move = 'next' | 'back' | 'dismissed';

/** The guided questions. Undefined when the user leaves them. */
export async function askForSetup(services: Services, table: vscode.Uri): Promise<Setup | undefined> {
  const flow = new Flow(services, table, await sheetItems(services, table));
  try {
    return await flow.run();
  } finally {
    flow.dispose();
  }
}

class Flow {
  private readonly steps: Steps;
  private readonly cancellation = new vscode.CancellationTokenSource();
  private readonly replies = new Map<string, Promise<unknown>>();
  private sheet?: string;
  private answers: Answers = {};
  private position = 0;

  constructor(
    private readonly services: Services,
    private readonly table: vscode.Uri,
    private readonly sheets: readonly SheetItem[],
  ) {
    this.steps = new Steps(`Train Model: ${withoutIcons(fileName(table))}`);
  }

  async run(): Promise<Setup | undefined> {
    while (this.position < this.questions.length) {
      const move = await this.questions[this.position].call(this);
      if (move === 'dismissed') return undefined;
      this.position += move === 'back' ? -1 : 1;
    }
    const { target, task, positive, leaveOut, split, effort, models } = this.answers;
    const setup = { path: this.table.fsPath, sheet: this.sheet, target: target!, task, positive, leaveOut, split };
    return effort === 'choose' ? { ...setup, effort: 'quick', models } : { ...setup, effort: effort! };
  }

  dispose(): void {
    this.steps.dispose();
    this.cancellation.cancel();
    this.cancellation.dispose();
  }

  private get questions(): (() => Promise<Move>)[] {
    return [
      ...(this.sheets.length ? [this.askSheet] : []),
      this.askTarget,
      this.askTask,
      this.askColumns,
      ...(this.answers.splitMatters ? [this.askSplit] : []),
      this.askEffort,
      ...(this.answers.effort === 'choose' ? [this.askModels] : []),
    ];
  }

  private get description(): Promise<CallResult<'describeTable'>> {
    return this.callOnce('describeTable', { path: this.table.fsPath, sheet: this.sheet });
  }

  /** Going back and forth among the questions must not make the engine work again. */
  private callOnce<Name extends CallName>(name: Name, args: CallArgs<Name>): Promise<CallResult<Name>> {
    const key = JSON.stringify([name, args]);
    if (!this.replies.has(key))
      this.replies.set(key, this.services.engine.call(name, args, { token: this.cancellation.token }));
    return this.replies.get(key) as Promise<CallResult<Name>>;
  }

  private askSheet(): Promise<Move> {
    const items = this.sheets.map((item) => ({ ...item, picked: item.value === this.sheet }));
    return this.ask({ items, placeholder: 'Which sheet holds the table?' }, ([sheet]) => {
      if (sheet !== this.sheet) [this.sheet, this.answers] = [sheet, {}];
    });
  }

  private askTarget(): Promise<Move> {
    const items = this.description.then((description) => {
      if (description.columns.some(({ task }) => task)) return targetItems(description, this.answers.target);
      throw new InputError('No column can be predicted; a target needs numbers, or labels that repeat.', {
        file: this.table.fsPath,
      });
    });
    return this.ask(
      {
        items,
        placeholder: 'Which column should be predicted?',
        loading: 'Reading the table…',
        objection: ([{ detail: unfit }]) => unfit && `${unfit}: choose another column`,
      },
      ([target]) => {
        if (target !== this.answers.target) this.answers = { target };
      },
    );
  }

  private askTask(): Promise<Move> {
    const { target, task: chosen } = this.answers;
    const items = this.suggest().then((suggestion) => taskItems(suggestion, this.answers));
    const placeholder = `What kind of prediction is “${target}”?`;
    return this.ask({ items, placeholder, loading: 'Looking at the target…' }, ([{ task, positive }]) => {
      this.answers = task === chosen ? { ...this.answers, positive } : { target, task, positive };
    });
  }

  private async askColumns(): Promise<Move> {
    const { target, task, leaveOut } = this.answers;
    const features = (await this.description).columns.filter(({ name }) => name !== target);
    const answers = this.answers;
    const items = this.suggest(task).then((suggestion) => {
      answers.splitMatters = suggestion.splits.length > 0;
      return columnItems(features, suggestion, leaveOut);
    });
    return this.ask(
      {
        items,
        placeholder: 'Tick the columns to leave out, then press Enter',
        loading: 'Checking the columns…',
        many: true,
        objection: ({ length }) => (length < features.length ? undefined : 'Keep at least one column to learn from'),
      },
      (columns) => (this.answers.leaveOut = columns),
    );
  }

  private async askSplit(): Promise<Move> {
    const { splits } = await this.suggest(this.answers.task);
    return this.ask(
      { items: splitItems(splits, this.answers.split), placeholder: splitQuestion(splits) },
      ([split]) => (this.answers.split = split),
    );
  }

  private askEffort(): Promise<Move> {
    const items = this.suggest(this.answers.task).then((suggestion) => effortItems(suggestion, this.answers.effort));
    return this.ask({ items, placeholder: 'How wide a search?' }, ([effort]) => (this.answers.effort = effort));
  }

  private askModels(): Promise<Move> {
    return this.ask(
      {
        items: this.suggest(this.answers.task).then((suggestion) => modelItems(suggestion, this.answers.models)),
        placeholder: 'Tick the models to compare, then press Enter',
        many: true,
        objection: ({ length }) => (length ? undefined : 'Tick at least one model'),
      },
      (models) => (this.answers.models = models),
    );
  }

  private async ask<Value>(
    step: Omit<Step<FlowItem<Value>>, 'number' | 'total'>,
    keep: (values: Value[]) => void,
  ): Promise<Move> {
    const answer = await this.steps.ask({ ...step, number: this.position + 1, total: () => this.questions.length });
    if (typeof answer === 'string') return answer;
    keep(answer.map(({ value }) => value!));
    return 'next';
  }

  /** The suggestion without a task also serves for the task that it infers. */
  private async suggest(task?: Task): Promise<Suggestion> {
    const inferred = task && (await this.suggest());
    if (inferred && inferred.task === task) return inferred;
    return this.callOnce('suggestSetup', {
      path: this.table.fsPath,
      sheet: this.sheet,
      target: this.answers.target!,
      task,
    });
  }
}
