// An extension's page shows only what has a web address, and the project's address is known only to whoever packages it.
import { posix } from 'node:path';

const REPOSITORY = /^https:\/\/(?:(github\.com)|gitlab\.com)\/[^/]+\/[^/]+$/;
const LOCAL_LINK = /(!?)\[([^\]]*)\]\((?!\w+:|#)([^)\s]+)\)/g;
const LINKS_ONLY = /<!-- with-address -->\n([^]*?)<!-- \/with-address -->\n/g;

/** docs/marketplace.md as it is packed. `address` is where the project's files are public; without one, nothing is linked. */
export function marketplacePage(markdown, address) {
  if (!address) {
    const bare = markdown.replace(LINKS_ONLY, '').replace(LOCAL_LINK, (_, isImage, text) => (isImage ? '' : text));
    return bare.replace(/\n{3,}/g, '\n\n');
  }
  if (!/^https:\/\/[^\s()]+$/.test(address))
    throw new Error(`MLPIPE_PUBLIC_URL must be an https address, not "${address}".`);
  const root = address.replace(/(\.git)?\/*$/, '');
  const [isRepository, isGitHub] = REPOSITORY.exec(root) ?? [];
  const folderOf = (isImage) =>
    isRepository ? `${root}/${isGitHub ? '' : '-/'}${isImage ? 'raw' : 'blob'}/HEAD` : root;
  return markdown
    .replace(LINKS_ONLY, '$1')
    .replace(
      LOCAL_LINK,
      (_, isImage, text, path) => `${isImage}[${text}](${folderOf(isImage)}/${posix.join('docs', path)})`,
    );
}
