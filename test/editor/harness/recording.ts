// A short animated GIF, made of pictures of the window at chosen moments.
import * as fs from 'node:fs';
import * as path from 'node:path';
import { applyPalette, GIFEncoder, quantize } from 'gifenc';
import { PNG } from 'pngjs';
import type { Editor } from './editor';
import { ROOT } from './server';

const UNCHANGED = 255;

export class Recording {
  private readonly gif = GIFEncoder();
  private shown?: Uint32Array;

  constructor(private readonly editor: Editor) {}

  /** Shows the window as it is now for this long. */
  async hold(seconds: number): Promise<void> {
    const file = path.join(ROOT, 'build/editor/frame.png');
    await this.editor.page.waitForTimeout(300);
    await this.editor.screenshot(file);
    const { data, width, height } = PNG.sync.read(fs.readFileSync(file));
    const bytes = new Uint8Array(data);
    const palette = quantize(bytes, UNCHANGED);
    const indexes = applyPalette(bytes, palette);
    const pixels = new Uint32Array(bytes.buffer);
    // What has not changed is left transparent, which keeps the file small.
    this.shown?.forEach((pixel, at) => pixel === pixels[at] && (indexes[at] = UNCHANGED));
    while (palette.length <= UNCHANGED) palette.push([0, 0, 0]);
    const overlay = { transparent: true, transparentIndex: UNCHANGED, dispose: 1 };
    this.gif.writeFrame(indexes, width, height, { palette, delay: 1000 * seconds, ...overlay });
    this.shown = pixels;
  }

  save(name: string): void {
    this.gif.finish();
    fs.writeFileSync(path.resolve(ROOT, process.env.MLPIPE_IMAGES ?? 'docs/images', `${name}.gif`), this.gif.bytes());
  }
}
