import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import * as z from 'zod/mini';
import { pageHead } from '../../core/foundation/base/page-head';
import { type SaveFormat } from '../../webview/shared/envelope';
import { renamingOf, type Renaming } from '../services/files';
import { Panel } from './panel';

/** A zod schema. Use `zod/mini`, which adds little to activation. */
interface Schema<Value> {
  safeParse(value: unknown): { success: true; data: Value } | { success: false };
}

export interface PanelController<Incoming> {
  /** The page is empty and listening: when it opens, and again each time that it returns from being hidden. */
  ready(): void | Promise<void>;
  receive(message: Incoming): void | Promise<void>;
}

/** `Target` is what a panel shows, such as a run or a file, as plain JSON. */
export interface PanelKind<Target, Incoming, Outgoing> {
  readonly viewType: string;
  /** The folder of webview/ that holds its main.ts. */
  readonly bundle: string;
  readonly target: Schema<Target>;
  /** A message from the page that does not match is dropped. */
  readonly messages: Schema<Incoming>;
  /** Targets with the same key share a panel. */
  key(target: Target): string;
  title(target: Target): string;
  /** Where the Save dialog starts. */
  folder?(target: Target): vscode.Uri;
  /** The target after files have been renamed. If it differs, the panel turns to it and is made `ready` again. */
  renamed?(target: Target, rename: Renaming): Target;
  /** Called once for each panel, whether opened or restored. */
  connect(panel: Panel<Target, Outgoing>): PanelController<Incoming>;
}

const ENVELOPE = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('ready') }),
  z.object({
    kind: z.literal('save'),
    name: z.string().check(z.regex(/^[\p{L}\p{N}-]{1,160}$/u)),
    format: z.enum(['png', 'csv']),
    content: z.string(),
  }),
  z.object({ kind: z.literal('message'), message: z.unknown() }),
]);

/** Opens the panels of one kind, and restores them after a reload. Create it during activation. */
export class PanelHost<Target, Incoming, Outgoing> {
  private readonly opened = new Set<Panel<Target, Outgoing>>();
  private readonly bundles: vscode.Uri;

  constructor(
    private readonly services: { readonly context: vscode.ExtensionContext; showError(error: unknown): unknown },
    private readonly kind: PanelKind<Target, Incoming, Outgoing>,
  ) {
    this.bundles = vscode.Uri.joinPath(services.context.extensionUri, 'dist', 'webview');
    services.context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(kind.viewType, {
        deserializeWebviewPanel: async (view, state: { target?: unknown } | undefined) => {
          const target = kind.target.safeParse(state?.target);
          if (target.success) this.attach(view, target.data);
          else view.dispose();
        },
      }),
    );
  }

  get panels(): Panel<Target, Outgoing>[] {
    return [...this.opened];
  }

  find(target: Target): Panel<Target, Outgoing> | undefined {
    return this.panels.find((panel) => this.kind.key(panel.target) === this.kind.key(target));
  }

  /** Reveals the target's panel if it has one. */
  open(target: Target, viewColumn = vscode.ViewColumn.Active, preserveFocus = false): Panel<Target, Outgoing> {
    const existing = this.find(target);
    existing?.view.reveal(undefined, preserveFocus);
    if (existing) return existing;
    const { viewType, title } = this.kind;
    const options = { enableFindWidget: true };
    return this.attach(
      vscode.window.createWebviewPanel(viewType, title(target), { viewColumn, preserveFocus }, options),
      target,
    );
  }

  private attach(view: vscode.WebviewPanel, target: Target): Panel<Target, Outgoing> {
    const { kind, bundles } = this;
    const panel = new Panel<Target, Outgoing>(view, target);
    this.opened.add(panel);
    view.onDidDispose(() => this.opened.delete(panel));
    const controller = kind.connect(panel);

    const receive = async (data: unknown): Promise<void> => {
      const envelope = ENVELOPE.safeParse(data).data;
      if (envelope?.kind === 'ready') {
        panel.retarget(panel.target);
        await controller.ready();
      } else if (envelope?.kind === 'save') {
        await offerFile(envelope, kind.folder?.(panel.target));
      } else if (envelope) {
        const message = kind.messages.safeParse(envelope.message);
        if (message.success) await controller.receive(message.data);
      }
    };
    const follow = async ({ files }: vscode.FileRenameEvent): Promise<void> => {
      const renamed = kind.renamed?.(panel.target, renamingOf(files));
      if (!renamed || JSON.stringify(renamed) === JSON.stringify(panel.target)) return;
      panel.retarget(renamed);
      panel.setTitle(kind.title(renamed));
      await controller.ready();
    };
    const report = (error: unknown): unknown => panel.signal.aborted || this.services.showError(error);
    panel.own(
      view.webview.onDidReceiveMessage((data: unknown) => receive(data).catch(report)),
      vscode.workspace.onDidRenameFiles((event) => follow(event).catch(report)),
    );
    view.iconPath = vscode.Uri.joinPath(this.services.context.extensionUri, 'media', 'icon.png');
    view.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [bundles] };
    view.webview.html = pageHtml(view.webview, bundles, kind.bundle);
    return panel;
  }
}

/** An empty page that may run its own bundle and load nothing else. It holds no text of the user's. */
function pageHtml(webview: vscode.Webview, bundles: vscode.Uri, bundle: string): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (ending: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(bundles, bundle + ending));
  return `${pageHead(`nonce-${nonce}`, nonce)}
<link rel="stylesheet" nonce="${nonce}" href="${address('.css')}">
</head>
<body><script nonce="${nonce}" src="${address('.js')}"></script></body>
</html>`;
}

const FILTERS = { png: { 'PNG image': ['png'] }, csv: { 'CSV table': ['csv'] } };

/** Writes only where the user says, in the Save dialog. */
async function offerFile(
  { name, format, content }: { name: string; format: SaveFormat; content: string },
  folder = vscode.workspace.workspaceFolders?.[0]?.uri,
): Promise<void> {
  const defaultUri = folder && vscode.Uri.joinPath(folder, `${name}.${format}`);
  const file = await vscode.window.showSaveDialog({ defaultUri, filters: FILTERS[format] });
  if (file) await vscode.workspace.fs.writeFile(file, Buffer.from(content, format === 'png' ? 'base64' : 'utf8'));
}
