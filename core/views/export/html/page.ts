import { createHash } from 'node:crypto';
import { pageHead } from '../../../foundation/base/page-head';
import type { ExportedReport } from './contents';

export interface PageAssets {
  readonly script: string;
  readonly style: string;
}

const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const digest = (text: string): string => createHash('sha256').update(text).digest('base64');

/**
 * The panel's own bundle around the run's numbers. The user's text is held only in JSON without a `<`, so it cannot end
 * its element, and the content policy admits no script but this one and no request at all.
 */
export function reportPage(report: ExportedReport, bundle: PageAssets): string {
  const script = bundle.script.replace(/<(?=\/script|!--)/gi, '\\x3c');
  const data = JSON.stringify(report).replaceAll('<', '\\u003c');
  // The toolkit's styles need a nonce. A fixed one will do for a file that no one else writes into.
  const nonce = digest(bundle.style);
  return `${pageHead(`sha256-${digest(script)}`, nonce)}
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(report.record.pipeline)}: mlpipe report</title>
<style nonce="${nonce}">${bundle.style}</style>
</head>
<body>
<noscript>This report draws its charts with JavaScript. It uses no network.</noscript>
<script type="application/json" id="report-data">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
