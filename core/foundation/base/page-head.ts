/**
 * How every page of ours begins, in a panel or in a file. Its policy admits the one script that `scriptSource` names,
 * styles that carry the nonce, and no request of any kind. The UI toolkit finds the nonce in its own meta tag.
 */
export function pageHead(scriptSource: string, styleNonce: string): string {
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; script-src '${scriptSource}'; style-src 'nonce-${styleNonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta property="csp-nonce" content="${styleNonce}">
<meta name="viewport" content="width=device-width, initial-scale=1">`;
}
