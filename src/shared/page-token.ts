// The tokens in a site's HTML: `page|/img/logo.png` is an image, and `page|#6cb670` is a colour of inline SVGs.
// The server never sees those pages, so an id holds all that is known about its token.
import type { Token } from './types/tokens.ts';

/** What stands for the file in the id of such a token. */
export const PAGE = 'page';

/** Whether `id` names something in the site's HTML. */
export function isPageId(id: string): boolean {
  return id.startsWith(`${PAGE}|`);
}

/** The id for an image's URL path, or for a colour as an inline SVG spells it. */
export function pageId(name: string): string {
  return `${PAGE}|${name}`;
}

/** The token that a page id stands for. */
export function pageToken(id: string): Token {
  const name = id.slice(pageId('').length);
  const kind = name.startsWith('/') ? 'image' : 'color';
  const value = kind === 'image' ? `url("${name}")` : name;
  const label = name.replace(/^.*\//, '');
  return { id, name, label, kind, value, resolved: value, file: PAGE, line: 0, library: false, featured: false };
}
