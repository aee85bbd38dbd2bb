import type * as CssTree from 'css-tree';
import type { Problem } from '../../shared/error.ts';
import { closestName } from '../../shared/spelling.ts';

/** Browsers take any other word as a media type too, but it never matches, so the stylesheet would not apply. */
const MEDIA_TYPES = ['all', 'screen', 'print', 'speech'];
/** The features that every browser knows. Any other name passes, unless it looks like a misspelling of one of these. */
const FEATURES = ['width', 'height', 'aspect-ratio', 'resolution']
  .flatMap((name) => [name, `min-${name}`, `max-${name}`])
  .concat('orientation', 'prefers-color-scheme', 'prefers-reduced-motion');
const LENGTH_UNIT = /^(px|r?em|r?ex|r?ch|r?lh|[sld]?v(w|h|i|b|min|max)|cm|mm|q|in|pt|pc)$/i;

/** What keeps `text` from working as a link's `media`, with a correction if there is an obvious one. */
export async function problemWithMedia(text: string): Promise<Problem | undefined> {
  const cssTree = await import('css-tree');
  if (isMediaQuery(cssTree, text)) return undefined;
  const corrected = text
    .replace(/^@media\b|[{;]\s*$/gi, '')
    .trim()
    .replace(/^[\w-]+\s*:[^()]*$/, '($&)')
    .replace(/((?:width|height)\s*:\s*[\d.]+)\s*\)/g, '$1px)')
    .replace(/\b[a-z][a-z-]{3,}/gi, (word) => meantBy(word) ?? word);
  return isMediaQuery(cssTree, corrected)
    ? { code: 'MEDIA_NEAR', params: { match: corrected } }
    : { code: 'MEDIA_QUERY' };
}

function isMediaQuery({ parse, find }: typeof CssTree, text: string): boolean {
  const isWrong = (node: CssTree.CssNode): boolean => {
    if (node.type === 'MediaQuery') return !MEDIA_TYPES.includes(node.mediaType?.toLowerCase() ?? 'all');
    if (node.type !== 'Feature') return node.type === 'GeneralEnclosed';
    const { name, value } = node;
    if (meantBy(name)) return true;
    if (!/(width|height)$/i.test(name)) return false;
    return value?.type === 'Dimension'
      ? !LENGTH_UNIT.test(value.unit)
      : value?.type === 'Number' && value.value !== '0';
  };
  try {
    return text !== '' && find(parse(text, { context: 'mediaQueryList' }), isWrong) === null;
  } catch {
    return false;
  }
}

/** The known word that `word` misspells. */
function meantBy(word: string): string | undefined {
  const known = closestName(word, [...MEDIA_TYPES, ...FEATURES], 2);
  return known === word.toLowerCase() ? undefined : known;
}
