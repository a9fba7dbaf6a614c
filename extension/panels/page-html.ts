import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** An empty page that may run its own bundle and load nothing else. It holds no text of the user's. */
export function pageHtml(webview: vscode.Webview, bundles: vscode.Uri, bundle: string): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (ending: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(bundles, bundle + ending));
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; script-src 'nonce-${nonce}'; style-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta property="csp-nonce" content="${nonce}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" nonce="${nonce}" href="${address('.css')}">
</head>
<body><script nonce="${nonce}" src="${address('.js')}"></script></body>
</html>`;
}
