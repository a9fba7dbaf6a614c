import { execFile } from 'node:child_process';
import * as path from 'node:path';
import { promisify } from 'node:util';
import type { FrameLocator, Locator, Page } from 'playwright-core';
import type * as vscode from 'vscode';
import { ROOT, startServer, VIEWPORT, type Server, type ServerOptions } from './server';
import { until } from './suite';
import { clearWindow, type Workspace } from './workspace';

export const VSIX = path.join(ROOT, 'build/editor/mlpipe.vsix');

const THEMES = {
  dark: { name: 'Dark Modern', selector: '.monaco-workbench.vs-dark' },
  light: { name: 'Light Modern', selector: '.monaco-workbench.vs' },
  contrast: { name: 'Default High Contrast', selector: '.monaco-workbench.hc-black' },
};

/** A real editor with the packaged extension installed, and the moves that a person makes in it. */
export class Editor {
  readonly page: Page;
  readonly workspace: Workspace;

  private constructor(private readonly server: Server) {
    ({ page: this.page, workspace: this.workspace } = server);
  }

  /** Tests share one editor, as a launch is slow. Launch another only for Restricted Mode or to close the window. */
  static async launch(options: Pick<ServerOptions, 'trusted' | 'settings'> = {}): Promise<Editor> {
    return new Editor(await startServer({ vsix: VSIX, ...options }));
  }

  close(): Promise<void> {
    return this.server.close();
  }

  /** Back to the explorer on a fresh copy of samples/, in the dark theme, with nothing open. */
  async reset(): Promise<void> {
    await this.page.keyboard.press('Escape');
    await this.page.setViewportSize(VIEWPORT);
    await this.setTheme('dark');
    await this.inHost(clearWindow);
    this.workspace.reset();
    await this.execute('workbench.files.action.refreshFilesExplorer');
  }

  /** Runs a function in the extension host. It is sent as text, so it sees only its arguments, and they cross as JSON. */
  inHost<Args extends unknown[], Result>(body: (api: typeof vscode, ...args: Args) => Result, ...args: Args) {
    return this.server.bridge.call(String(body), args) as Promise<Awaited<Result>>;
  }

  /** Executes a command by its id and waits for it to end. An argument `{ file: NAME }` becomes that file's URI. */
  async execute(command: string, ...args: unknown[]): Promise<void> {
    await this.inHost(
      async (api, command, args) => {
        const folder = api.workspace.workspaceFolders![0].uri;
        const revive = (arg: unknown) => {
          const file = (arg as { file?: string } | null)?.file;
          return file ? api.Uri.joinPath(folder, file) : arg;
        };
        await api.commands.executeCommand(command, ...args.map(revive));
      },
      command,
      args,
    );
  }

  open(file: string): Promise<void> {
    return this.execute('vscode.open', { file }, { preview: false });
  }

  /** A file's text as the editor has it, saved or not. */
  textOf(file: string): Promise<string> {
    return this.inHost(
      async (api, file) => (await api.workspace.openTextDocument(file)).getText(),
      this.workspace.path(file),
    );
  }

  /** Runs the `mlpipe` command line in the workspace, and returns what it printed. */
  async cli(...args: string[]): Promise<string> {
    const options = { cwd: this.workspace.folder, maxBuffer: 1 << 28 };
    return (await promisify(execFile)(process.execPath, [path.join(ROOT, 'dist/cli.js'), ...args], options)).stdout;
  }

  /** Runs a command from the palette, by its title. */
  async runCommand(title: string): Promise<void> {
    await this.page.keyboard.press('F1');
    await this.quickInput.fill(`>${title}`);
    await this.quickPickRow(title).click();
  }

  get quickInput(): Locator {
    return this.page.locator('.quick-input-box input');
  }

  quickPickRow(text: string | RegExp): Locator {
    return this.page.locator('.quick-input-list .monaco-list-row:visible', { hasText: text }).first();
  }

  explorerItem(name: string): Locator {
    return this.page.locator('.explorer-folders-view').getByRole('treeitem', { name, exact: true });
  }

  async clickContextMenu(target: Locator, label: string): Promise<void> {
    await target.click({ button: 'right' });
    // A menu ignores clicks for its first 100 ms.
    await this.page.locator('.monaco-menu').getByRole('menuitem', { name: label }).click({ delay: 200 });
  }

  /** Rests the pointer on a row until its tooltip shows some text. */
  async tooltip(row: Locator, text: string): Promise<void> {
    await row.hover();
    await this.page.locator('.monaco-hover', { hasText: text }).waitFor();
  }

  codeLens(text: string | RegExp): Locator {
    return this.page.locator('.codelens-decoration a:visible', { hasText: text }).first();
  }

  notification(text: string | RegExp): Locator {
    return this.page.locator('.notification-toast', { hasText: text }).first();
  }

  dialogButton(name: string): Locator {
    return this.page.locator('.monaco-dialog-box').getByRole('button', { name, exact: true });
  }

  tab(text: string | RegExp): Locator {
    return this.page.locator('.tabs-container .tab', { hasText: text }).first();
  }

  showTrees(): Promise<void> {
    return this.execute('workbench.view.extension.mlpipe');
  }

  /** The rows of one of our trees that contain some text. */
  treeItems(view: 'Runs' | 'Best Parameters', text: string | RegExp = ''): Locator {
    const header = this.page.locator('.pane-header .title', { hasText: new RegExp(`^${view}$`) });
    return this.page.locator('.pane', { has: header }).getByRole('treeitem').filter({ hasText: text });
  }

  /** The document of a webview that is showing: the first, unless several are side by side. */
  webview(index = 0): FrameLocator {
    return this.page.locator('iframe.webview.ready:visible').nth(index).contentFrame().frameLocator('#active-frame');
  }

  /** Waits until a canvas has been drawn on. */
  async drawn(canvas: Locator): Promise<void> {
    // A chart is replaced when more of its data comes, so each try finds it afresh.
    await until(async () => {
      await canvas.scrollIntoViewIfNeeded();
      return canvas.evaluate((element: HTMLCanvasElement) => {
        const { data } = element.getContext('2d')!.getImageData(0, 0, element.width, element.height);
        return new Set(new Uint32Array(data.buffer)).size > 8;
      });
    });
  }

  async reload(): Promise<void> {
    this.server.bridge.forget();
    await Promise.all([this.page.waitForEvent('load'), this.runCommand('Developer: Reload Window')]);
    await this.inHost(() => {});
  }

  async setTheme(theme: keyof typeof THEMES): Promise<void> {
    const { name, selector } = THEMES[theme];
    if (await this.page.locator(selector).count()) return;
    await this.inHost((api, name) => api.workspace.getConfiguration().update('workbench.colorTheme', name, true), name);
    await this.page.locator(selector).waitFor();
  }

  /** The window without its title and status bars, which name the machine; or one element; or a rectangle. */
  async screenshot(file: string, area?: Locator | Rectangle): Promise<void> {
    const box = (selector: string) => this.page.locator(selector).boundingBox();
    const [title, status] = [await box('.part.titlebar'), await box('.part.statusbar')];
    const { width, height } = this.page.viewportSize()!;
    const top = title ? title.y + title.height : 0;
    const whole = { x: 0, y: top, width, height: (status?.y ?? height) - top };
    const clip = area && 'boundingBox' in area ? (await area.boundingBox())! : (area ?? whole);
    await this.page.screenshot({ path: file, clip, animations: 'disabled' });
  }

  /** Saves a picture for the manual as docs/images/NAME.png, or under MLPIPE_IMAGES when that is set. */
  async picture(name: string, area?: Locator | Rectangle): Promise<void> {
    await this.page.waitForTimeout(600);
    await this.screenshot(path.resolve(ROOT, process.env.MLPIPE_IMAGES ?? 'docs/images', `${name}.png`), area);
  }
}

interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}
