import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { marketplacePage } from '../../../scripts/marketplace-page.mjs';

const PAGE =
  'See ![it](images/a.gif) and [the licence](../LICENSE).\n<!-- with-address -->\n[More](editor.md#settings)\n<!-- /with-address -->\n';

test('without an address, the page has no picture, link or list of pages', () => {
  expect(marketplacePage(PAGE, undefined)).toBe('See  and the licence.\n');
  expect(marketplacePage(readFileSync('docs/marketplace.md', 'utf8'), '')).not.toMatch(/\]\(|https?:|clone/);
});

test.each([
  [
    'https://github.com/owner/name.git',
    'https://github.com/owner/name/raw/HEAD',
    'https://github.com/owner/name/blob/HEAD',
  ],
  [
    'https://gitlab.com/owner/name/',
    'https://gitlab.com/owner/name/-/raw/HEAD',
    'https://gitlab.com/owner/name/-/blob/HEAD',
  ],
  ['https://example.org/files', 'https://example.org/files', 'https://example.org/files'],
])('pictures and links lead to %s', (address, pictures, pages) => {
  expect(marketplacePage(PAGE, address)).toBe(
    `See ![it](${pictures}/docs/images/a.gif) and [the licence](${pages}/LICENSE).\n[More](${pages}/docs/editor.md#settings)\n`,
  );
});

test('an address that the Marketplace would refuse is refused', () => {
  expect(() => marketplacePage(PAGE, 'http://example.org')).toThrow(/MLPIPE_PUBLIC_URL must be an https address/);
});
