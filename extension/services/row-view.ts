import * as path from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../core/foundation/base/errors';
import type { EngineClient } from './engine-client';

const SCHEME = 'mlpipe-row';
const WIDEST_NAME = 40;

interface RowPlace {
  readonly path: string;
  readonly sheet?: string;
  readonly line: number;
}

/** A read-only document that shows one row of a file which has no lines to open. */
export function rowUri(place: RowPlace): vscode.Uri {
  // The time makes the editor ask again, since the file may have changed.
  const query = JSON.stringify({ ...place, asked: Date.now() });
  return vscode.Uri.from({ scheme: SCHEME, path: `/${path.basename(place.path)}, row ${place.line}`, query });
}

export function registerRowView(engine: EngineClient): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
    async provideTextDocumentContent(uri, token) {
      const place = JSON.parse(uri.query) as RowPlace;
      try {
        const { sheet, cells } = await engine.call('tableRow', place, { token });
        const width = Math.min(WIDEST_NAME, Math.max(...cells.map(([name]) => name.length)));
        const title = `Row ${place.line} of ${sheet === undefined ? '' : `sheet “${sheet}” in `}${path.basename(place.path)}`;
        return [title, '', ...cells.map(([name, cell]) => `${name.padEnd(width)}  ${cell ?? '(empty)'}`), ''].join(
          '\n',
        );
      } catch (error) {
        if (error instanceof InputError) return error.reason;
        throw error;
      }
    },
  });
}
