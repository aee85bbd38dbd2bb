import { isPageId, PAGE, pageToken } from './page-token.ts';

/** A file's name may have a `|` too, so it ends at the first one that a token's name follows. */
const PARTS = /^(.*?)\|(?:=([^|]*)|((?:(?:[\w-]+\.)?\$|--|#\{)[^|]*))\|/s;

/** The file and the name in a token's id. For a literal value in a rule, the name is that value. */
export function partsOfId(id: string): { file: string; name: string; isLiteral: boolean } {
  if (isPageId(id)) return { file: PAGE, name: pageToken(id).name, isLiteral: false };
  const [, file = '', literal, name = id] = PARTS.exec(id) ?? [];
  // An id spells a literal's `|`, as in the URL of two web fonts, as `¦`.
  return { file, name: literal?.replaceAll('¦', '|') ?? name, isLiteral: literal !== undefined };
}
