// Finds and replaces the URLs in parsed CSS.

import { createRequire } from 'node:module';
import type { Declaration, default as postcss, Root } from 'postcss';
import valueParser, { type Node } from 'postcss-value-parser';
import { compileError, messageOf } from '../../shared/error.ts';
import { decodePath } from '../../shared/paths.ts';
import { isRelativeUrl, unescapeCss } from './css-scan.ts';

/** A relative URL in a declaration. */
interface UrlUse {
  readonly declaration: Declaration;
  /** As it was written, with CSS escapes undone. */
  readonly url: string;
  replace(url: string): void;
}

/** Splits a URL into its decoded path, its query and its fragment. */
export function splitUrl(url: string): { name: string; query: string; fragment: string } {
  const [, name = '', query = '', fragment = ''] = /^([^?#]*)(\?[^#]*)?(#.*)?$/s.exec(url) ?? [];
  return { name: decodePath(name), query, fragment };
}

/** Compiled CSS as a tree. The parser is loaded on first use. */
export function parseCss(css: string): Root {
  try {
    return (createRequire(import.meta.url)('postcss') as typeof postcss).parse(css, { map: false });
  } catch (error) {
    throw compileError('CSS_UNREADABLE', { cause: messageOf(error) });
  }
}

/** The URLs in `root` that name a file by a relative path, in order. */
export function relativeUrls(root: Root): UrlUse[] {
  const uses: UrlUse[] = [];
  root.walkDecls((declaration) => {
    if (!/url\(|image-set\(/i.test(declaration.value)) return;
    const value = valueParser(declaration.value);
    value.walk((call) => {
      for (const node of urlNodes(call)) {
        const url = unescapeCss(node.value).trim();
        if (!isRelativeUrl(url)) continue;
        const replace = (next: string): void => {
          Object.assign(node, { type: 'string', quote: '"', value: next.replace(/["\\\n]/g, encodeURIComponent) });
          declaration.value = value.toString();
        };
        uses.push({ declaration, url, replace });
      }
    });
  });
  return uses;
}

/** `image-set()` takes bare strings as URLs. */
function urlNodes(call: Node): Node[] {
  if (call.type !== 'function') return [];
  if (/image-set$/i.test(call.value)) return call.nodes.filter(({ type }) => type === 'string');
  return call.value.toLowerCase() === 'url' ? call.nodes.slice(0, 1) : [];
}
