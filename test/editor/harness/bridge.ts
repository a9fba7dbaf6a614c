// Lets a click-through test run a function inside the extension host, through a tiny extension installed beside ours.
import * as fs from 'node:fs';
import * as net from 'node:net';
import * as path from 'node:path';
import * as readline from 'node:readline';
import { until } from './suite';

const MANIFEST = {
  name: 'bridge',
  publisher: 'test',
  version: '1.0.0',
  engines: { vscode: '^1.96.0' },
  main: 'main.js',
  activationEvents: ['*'],
  extensionKind: ['workspace'],
  capabilities: { untrustedWorkspaces: { supported: true } },
};

const extensionSource = (socket: string) => `exports.activate = () => {
  const link = require('node:net').connect(${JSON.stringify(socket)});
  require('node:readline').createInterface({ input: link }).on('line', async (line) => {
    const { id, source, args } = JSON.parse(line);
    const reply = (answer) => link.write(JSON.stringify({ id, ...answer }) + '\\n');
    try {
      reply({ value: await (0, eval)('(' + source + ')')(require('vscode'), ...args) });
    } catch (error) {
      reply({ error: String(error?.stack ?? error) });
    }
  });
};`;

export class Bridge {
  private readonly server: net.Server;
  private readonly waiting = new Map<number, (answer: { value?: unknown; error?: string }) => void>();
  /** To the newest extension host: a reload makes another. */
  private link?: net.Socket;
  private lastId = 0;

  constructor(profile: string) {
    const socket = path.join(profile, 'bridge.sock');
    const folder = path.join(profile, 'extensions', 'test.bridge-1.0.0');
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify(MANIFEST));
    fs.writeFileSync(path.join(folder, 'main.js'), extensionSource(socket));
    // The profile's list of installed extensions: a folder that it does not name is cleaned away.
    const installed = {
      identifier: { id: 'test.bridge' },
      version: MANIFEST.version,
      location: { $mid: 1, scheme: 'file', path: folder },
      relativeLocation: path.basename(folder),
    };
    fs.writeFileSync(path.join(profile, 'extensions', 'extensions.json'), JSON.stringify([installed]));
    this.server = net.createServer((link) => {
      this.link = link;
      const lines = readline.createInterface({ input: link }).on('error', () => {});
      lines.on('line', (line) => {
        const answer = JSON.parse(line);
        this.waiting.get(answer.id)?.(answer);
      });
    });
    this.server.listen(socket);
  }

  async call(source: string, args: unknown[]): Promise<unknown> {
    const link = await until(() => this.link, 60_000);
    const id = ++this.lastId;
    link.write(`${JSON.stringify({ id, source, args })}\n`);
    return new Promise((resolve, reject) => {
      this.waiting.set(id, ({ value, error }) => (error ? reject(new Error(error)) : resolve(value)));
    }).finally(() => this.waiting.delete(id));
  }

  /** Makes calls wait for the next extension host. */
  forget(): void {
    this.link = undefined;
  }

  close(): void {
    this.link?.destroy();
    this.server.close();
  }
}
