// Finds what a stylesheet loads. The text is only searched, since a file that Sass refuses has loads too.
import type { Syntax } from 'sass-embedded';
import type { MaskedText, Span } from './masked-text.ts';
import { masked } from './outline.ts';
import { Query, type SourceText } from './query.ts';

/** A `@use` or `@forward` rule, one URL of an `@import`, or a call of `load-css`. Its span is the whole rule's. */
export interface Load extends Span {
  readonly rule: 'use' | 'forward' | 'import' | 'load-css';
  readonly url: string;
  /** What follows `as`: a namespace, a `*`, or a prefix with its `*`. */
  readonly as?: string | undefined;
  /** The `show` or `hide` of a `@forward`. */
  readonly filter?: { readonly show: boolean; readonly names: readonly string[] } | undefined;
}

const NAME = String.raw`[\w\-\u0080-\uffff]+`;
const RULE = /(?<![\w-])@(use|forward|import)\s*|load-css\(\s*(?:\$url:\s*)?/g;
const CLAUSES = new RegExp(
  String.raw`^\s*(?:as\s*(${NAME}\*?|\*))?\s*(?:(show|hide)\s+(\$?${NAME}(?:\s*,\s*\$?${NAME})*))?`,
);

const loadsQuery = new Query(import.meta.url, findLoads);

/** The loads in `text`, in order. */
export function loadsIn(text: string, syntax: Syntax): readonly Load[] {
  return loadsQuery.of(text, syntax);
}

function findLoads({ text, syntax }: SourceText): readonly Load[] {
  const code = masked.of(text, syntax);
  return Array.from(code.mask.matchAll(RULE)).flatMap(({ 0: opening, 1: keyword, index: start }): Load[] => {
    const rule = (keyword ?? 'load-css') as Load['rule'];
    const end = code.find(syntax === 'indented' ? '\n;' : ';', start);
    const from = start + opening.length;
    if (rule === 'import') return importedUrls(code, { start: from, end }).map((url) => ({ rule, url, start, end }));
    const [quoted, , url] = /^(["'])(.*?)\1/.exec(text.slice(from, end)) ?? [];
    if (!quoted || !url) return [];
    const [, as, kind, names] = CLAUSES.exec(code.mask.slice(from + quoted.length, end)) ?? [];
    const filter = names ? { show: kind === 'show', names: names.split(/\s*,\s*/) } : undefined;
    return [{ rule, url, as, filter, start, end }];
  });
}

/** Whether Sass reads a file for `load`, which it does not for its own modules and for an `@import` of plain CSS. */
export function readsFile({ rule, url }: Load): boolean {
  return !/^(sass:|(https?:)?\/\/|url\()/i.test(url) && !(rule === 'import' && url.endsWith('.css'));
}

/** The name under which a `@use` rule offers its members. Sass's default is the URL's last part, without `_` or extension. */
export function namespaceOf({ url, as }: Load): string {
  return as ?? url.replace(/^.*[/:]/, '').replace(/^_|\..*$/g, '');
}

/** The indented syntax allows URLs without quotes. */
function importedUrls(code: MaskedText, { start, end }: Span): string[] {
  const urls: string[] = [];
  for (let from = start; from < end; ) {
    const to = code.find(',', from, end);
    const item = code.slice(code.trim({ start: from, end: to }));
    urls.push(/^(["'])(.*?)\1/.exec(item)?.[2] ?? item);
    from = to + 1;
  }
  return urls.filter(Boolean);
}
