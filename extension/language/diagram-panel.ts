import * as path from 'node:path';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { CancelledError, InputError, messageOf, type JsonPath } from '../../core/foundation/base/errors';
import { locateSetting } from '../../core/foundation/base/json-text';
import { FROM_DIAGRAM_PAGE, type FromDiagramPage, type ToDiagramPage } from '../../webview/diagram/messages';
import type { Panel } from '../panels/panel';
import { PanelHost, type PanelController } from '../panels/panel-host';
import type { Services } from '../services';
import { openPipeline } from '../services/edits';
import { rangeOf, sourceOf } from './documents';
import type { Reviews } from './reviews';

const TARGET = z.object({ path: z.string() });
type Target = z.infer<typeof TARGET>;

export function createDiagramPanels(
  services: Services,
  reviews: Reviews,
): PanelHost<Target, FromDiagramPage, ToDiagramPage> {
  return new PanelHost(services, {
    viewType: 'mlpipe.diagram',
    bundle: 'diagram',
    target: TARGET,
    messages: FROM_DIAGRAM_PAGE,
    key: (target) => target.path,
    title: (target) => `Diagram: ${path.basename(target.path)}`,
    renamed: (target, rename) => ({ path: rename(target.path) }),
    connect: (panel) => connect(panel, services, reviews),
  });
}

function connect(
  panel: Panel<Target, ToDiagramPage>,
  { engine, log }: Services,
  reviews: Reviews,
): PanelController<FromDiagramPage> {
  const pipeline = (): vscode.Uri => vscode.Uri.file(panel.target.path);
  let drawing: vscode.CancellationTokenSource | undefined;
  let isDrawn = false;

  const draw = async (): Promise<void> => {
    const [uri, name] = [pipeline(), path.basename(panel.target.path)];
    drawing?.cancel();
    const { token } = (drawing = new vscode.CancellationTokenSource());
    try {
      const document = await openPipeline(uri);
      const problems = (reviews.of(uri)?.problems ?? []).map(({ message, setting, isSyntax }) => ({
        message,
        setting,
        isSyntax,
      }));
      // JSON is often broken halfway through an edit. The last diagram then stays up.
      const isBroken = isDrawn && problems.some(({ isSyntax }) => isSyntax);
      const diagram = isBroken ? undefined : await engine.call('drawPipeline', sourceOf(document), { token });
      if (token.isCancellationRequested) return;
      panel.post({ name, diagram, problems });
      isDrawn = true;
    } catch (error) {
      if (error instanceof CancelledError) return;
      if (!(error instanceof InputError)) log.error(error as Error);
      panel.post({ name, problems: [{ message: messageOf(error), setting: [] }] });
    }
  };
  panel.own(reviews.onDidChange((changed) => changed.fsPath === pipeline().fsPath && panel.view.visible && draw()));
  return {
    ready() {
      isDrawn = false;
      return draw();
    },
    receive: ({ setting }) => reveal(pipeline(), setting, panel.view),
  };
}

async function reveal(uri: vscode.Uri, setting: JsonPath, diagram: vscode.WebviewPanel): Promise<void> {
  const document = await openPipeline(uri);
  const text = document.getText();
  const { offset, length } = locateSetting(text, setting);
  // A step or model that spans lines would be shown by its brace alone.
  const { offset: start, length: size } =
    length === 1 && text[offset] === '{' ? locateSetting(text, [...setting, 'type']) : { offset, length };
  const holder = vscode.window.tabGroups.all.find(
    ({ tabs, viewColumn }) =>
      viewColumn !== diagram.viewColumn &&
      tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.fsPath === uri.fsPath),
  );
  const viewColumn =
    holder?.viewColumn ??
    (diagram.viewColumn === vscode.ViewColumn.One ? vscode.ViewColumn.Beside : vscode.ViewColumn.One);
  await vscode.window.showTextDocument(document, { viewColumn, selection: rangeOf(document, start, start + size) });
}
