// The stylesheets that a theme's templates name. Templates are in any language, so they are searched as text.
import path from 'node:path';
import type { ThemeFiles } from '../site/inventory/theme-files.ts';

/** A mention of a CSS file in a template. */
export interface TemplateLink {
  readonly template: string;
  /** The path as it is written, without what the template computes. It may be only the end of the file's path. */
  readonly written: string;
  /**
   * A `tag` is a `<link>` or the like, and a `call` is code that names the file. An `aside` is not for a usual
   * visitor, like a link in `<noscript>`. An `attached` sheet is one that a manifest loads on some pages only.
   */
  readonly kind: 'tag' | 'call' | 'aside' | 'attached';
  readonly media: string | undefined;
  /** Whether the template makes a page's head, as opposed to adding to a layout's. */
  readonly inLayout: boolean;
  /** In code, a deeper indent than the main sheet's suggests a condition. */
  readonly indent: number;
}

const TEMPLATE =
  /\.(html?|php|phtml|hbs|handlebars|mustache|twig|liquid|njk|nunjucks|ejs|eta|pug|jade|erb|haml|slim|j2|jinja2?|tpl|tmpl|gohtml|ftl|cshtml|astro|vue|svelte)$/;
const MAX_TEMPLATES = 3000;
const COMMENT = /<!--(?!\[if)[\s\S]*?-->|\{\{!--[\s\S]*?--\}\}|\{#[\s\S]*?#\}|^\s*(\/\/|\/?\*|#).*/gm;
/** A whole `<link>` tag, which may hold PHP and span lines, or else a line. */
const STATEMENT = /<link\b(?:<\?[\s\S]*?\?>|<%[\s\S]*?%>|[^>])*>|^(?!.*<link\b).*(?:\.css\b|get_stylesheet_uri).*/gim;
/** A helper that adds the extension itself: `css('css/style')`, `stylesheet_link_tag "application"`. */
const WITHOUT_EXTENSION = /(css\(\s*["'](?=[\w:.-]*\/)|stylesheet_link_tag\(?\s*["'])([\w:/-]*\w)(?=["'])/gi;
/** What stands for the theme's own URL at the start of a path: `$base/`, `@@root/`, `__THEME__/`, `theme://`. */
const PLACEHOLDER = /(?<![\w./-])(?:(?:[$@]+\w+|__\w+__)(?=\/)|(?!https?:)\w+:\/(?=\/))/i;
const INLINE_CONDITION = /\{%-?\s*if\b|\{\{#(if|unless)\b|\bif\s*\(/;
const ASIDE = /alternate|\bdisabled\b|editor_style|admin_|login_/i;

/** The links in those of the theme's templates that are not a library's, each template's in its own order. */
export async function readLinks(files: ThemeFiles, isLibrary: (file: string) => boolean): Promise<TemplateLink[]> {
  const templates = files.matching(TEMPLATE).filter((file) => !isLibrary(file));
  return (await files.readEach(templates.slice(0, MAX_TEMPLATES), linksIn)).flat();
}

/** Whether `link` can mean the file `cssPath`. */
export function isLinkTo({ written }: TemplateLink, cssPath: string): boolean {
  // A template may leave out the start of the path, or put the theme's own URL in front.
  return `/${cssPath}`.endsWith(`/${written}`) || (cssPath.includes('/') && written.endsWith(`/${cssPath}`));
}

/** Those of `links` by which a usual visitor may load `cssPath`. */
export function linksTo(links: readonly TemplateLink[], cssPath: string): TemplateLink[] {
  return links.filter((link) => link.kind !== 'aside' && isLinkTo(link, cssPath));
}

function linksIn(template: string, source: string): TemplateLink[] {
  if (!/css|stylesheet/i.test(source)) return [];
  // Minified pages have very long lines, on which the patterns would be slow.
  const text = source
    .replace(COMMENT, '')
    .replace(WITHOUT_EXTENSION, '$1$2.css')
    .replace(/^.{2000,}/gm, (line) => line.replaceAll('><', '>\n<').replace(/^.{2000,}/gm, ''));
  const inLayout = /<head\b|^\s*head\b/im.test(text) || /\.php$|(^|\/)_?(head|css|styles?)\.\w+$/.test(template);
  return [...text.matchAll(STATEMENT)].flatMap(({ 0: statement, index }): TemplateLink | [] => {
    const written = pathIn(statement);
    const isTag = /^\s*(<link|link\()|stylesheet_(link_)?tag/i.test(statement);
    if (!written || (isTag && /preload|prefetch/.test(statement))) return [];
    const before = text.slice(0, index);
    const isInside = (open: string, close: string): boolean => before.lastIndexOf(open) > before.lastIndexOf(close);
    const isAside =
      ASIDE.test(statement.replace(/\S*\.css/, '')) ||
      isInside('<noscript', '</noscript') ||
      isInside('<!--[if', '<![endif]');
    const media = (isTag ? /\bmedia\s*=\s*["']([^"'<{]+)["']/ : /,\s*["'](print)["']\s*\)/).exec(statement)?.[1];
    return {
      template,
      written,
      kind: isAside ? 'aside' : isTag ? 'tag' : 'call',
      media: /^(all|screen)$/.test(media ?? 'all') ? undefined : media,
      inLayout,
      indent: statement.search(/\S/) + Number(INLINE_CONDITION.test(statement.slice(0, statement.indexOf('.css')))),
    };
  });
}

function pathIn(statement: string): string | undefined {
  if (/get_stylesheet_uri\(/.test(statement)) return 'style.css';
  const text = statement.replace(/\{?\$\{?\w+\}(?=\.css)/, '').replace(PLACEHOLDER, '');
  const match = /(?<![\w@./:-])[\w@./:-]*\.css\b/.exec(text);
  if (!match || match[0].includes('//')) return undefined;
  // Code often joins a folder and a name: '/dist/css/' . asset('app.css').
  const folder = /["']([\w./-]+\/)["'][^"',]*["']$/.exec(text.slice(0, match.index))?.[1] ?? '';
  const written = path.posix.normalize(folder + match[0]).replace(/^(\.*\/)+/, '');
  return written.startsWith('.') ? undefined : written;
}
