import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import { pageHead } from '../../core/foundation/base/page-head';

/** An empty page that may run its own bundle and load nothing else. It holds no text of the user's. */
export function pageHtml(webview: vscode.Webview, bundles: vscode.Uri, bundle: string): string {
  const nonce = randomBytes(16).toString('base64');
  const address = (ending: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(bundles, bundle + ending));
  return `${pageHead(`nonce-${nonce}`, nonce)}
<link rel="stylesheet" nonce="${nonce}" href="${address('.css')}">
</head>
<body><script nonce="${nonce}" src="${address('.js')}"></script></body>
</html>`;
}
