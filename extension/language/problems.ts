import * as vscode from 'vscode';
import { applyJsonEdits, type Fix } from '../../core/foundation/base/json-edits';
import type { TextRange } from '../../core/foundation/base/json-text';
import type { Diagnosis } from '../../core/views/language/diagnose';
import type { StandingFinding } from '../../core/views/language/findings';
import { smallestEdit } from '../services/edits';
import { PIPELINE_SELECTOR } from '../services/files';
import { withoutIcons } from '../services/plain-text';
import { rangeOf } from './documents';
import { LOCATE_FILE, type LostFile } from './lost-files';
import type { Review, Reviews } from './reviews';

interface Entry {
  readonly diagnostic: vscode.Diagnostic;
  /** The first is the recommended one. */
  readonly fixes: readonly Fix[];
  readonly mute?: Fix;
  readonly lost?: LostFile;
}

/** Shows mistakes and the latest run's advice in the Problems view, with their quick fixes. */
export function registerProblems(reviews: Reviews): vscode.Disposable[] {
  const collection = vscode.languages.createDiagnosticCollection('mlpipe');
  const actions: vscode.CodeActionProvider = {
    provideCodeActions(document, range) {
      const review = reviews.of(document.uri);
      if (review?.version !== document.version) return undefined;
      return entriesOf(review)
        .filter(({ diagnostic }) => diagnostic.range.intersection(range))
        .flatMap((entry) => actionsOf(entry, document));
    },
  };
  return [
    collection,
    reviews.onDidChange((uri) => {
      const review = reviews.of(uri);
      collection.set(uri, review && entriesOf(review).map(({ diagnostic }) => diagnostic));
    }),
    vscode.languages.registerCodeActionsProvider(PIPELINE_SELECTOR, actions, {
      providedCodeActionKinds: [vscode.CodeActionKind.QuickFix],
    }),
  ];
}

function entriesOf({ document, problems, findings, lost }: Review): Entry[] {
  const syntaxIsReported =
    /^jsonc?$/.test(document.languageId) && vscode.workspace.getConfiguration('json').get('validate.enable', true);
  const at = ({ offset, length }: TextRange) => rangeOf(document, offset, offset + length);
  return [
    ...problems
      .filter(({ isSyntax }) => !(isSyntax && syntaxIsReported))
      .map((problem) => problemEntry(problem, at(problem.range), lost)),
    ...findings.map((finding) => findingEntry(finding, at(finding.range))),
  ];
}

function problemEntry(
  { message, fix, place, setting }: Diagnosis,
  range: vscode.Range,
  lostFiles: readonly LostFile[],
): Entry {
  const diagnostic = new vscode.Diagnostic(range, message, vscode.DiagnosticSeverity.Error);
  diagnostic.source = 'mlpipe';
  if (place) {
    const location = new vscode.Location(vscode.Uri.file(place.file), new vscode.Position((place.line ?? 1) - 1, 0));
    diagnostic.relatedInformation = [new vscode.DiagnosticRelatedInformation(location, 'In the data')];
  }
  const lost = lostFiles.find((file) => file.setting.join() === setting.join());
  return { diagnostic, fixes: [lost?.fix ?? fix ?? []].flat(), lost };
}

function findingEntry({ severity, title, message, code, fixes, mute }: StandingFinding, range: vscode.Range): Entry {
  const { Warning, Information } = vscode.DiagnosticSeverity;
  const diagnostic = new vscode.Diagnostic(
    range,
    `${title}\n${message}`,
    severity === 'warning' ? Warning : Information,
  );
  return { diagnostic: Object.assign(diagnostic, { source: 'mlpipe', code }), fixes, mute };
}

function actionsOf({ diagnostic, fixes, mute, lost }: Entry, document: vscode.TextDocument): vscode.CodeAction[] {
  const quickFix = (title: string, rest: Partial<vscode.CodeAction>): vscode.CodeAction =>
    Object.assign(new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix), { diagnostics: [diagnostic] }, rest);
  const actions = (mute ? [...fixes, mute] : fixes).map((fix) => {
    const edit = new vscode.WorkspaceEdit();
    edit.set(document.uri, [smallestEdit(document, applyJsonEdits(document.getText(), fix.edits))]);
    return quickFix(withoutIcons(fix.title), { edit, isPreferred: fix === fixes[0] });
  });
  const command = { title: 'Locate…', command: LOCATE_FILE, arguments: [document.uri, lost] };
  return lost ? [...actions, quickFix(command.title, { command })] : actions;
}
