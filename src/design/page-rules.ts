// The rules that replace an image or an inline SVG's colour in the site's HTML. They are added to the stylesheet, so
// previews, looks, undo and caches treat them as they treat any other change.
import type { Config } from '../compiler/config/index.ts';
import { parseColor } from '../shared/color.ts';
import { compileError } from '../shared/error.ts';
import { pageToken } from '../shared/page-token.ts';
import { decodePath, encodePath } from '../shared/paths.ts';
import { printRule, type Rule } from './rule.ts';

/** How an attribute holds URLs: the characters that may stand right before and right after one. */
interface UrlAttribute {
  readonly attribute: string;
  readonly before: string;
  readonly after: string;
}

const SRC: UrlAttribute = { attribute: 'src', before: '', after: '?#' };
const SRCSET: UrlAttribute = { attribute: 'srcset', before: ' ,\n\t', after: '? ,\n' };
const STYLE: UrlAttribute = { attribute: 'style', before: `("'`, after: `?#)"'` };
/** A page marks an element with this to keep it as it is. */
const NOT_KEPT = ':not([data-theme-scss="keep"])';

const ARGUMENTS = String.raw`\((?:[\w\s#%.,-]|\([\w\s#%.,/-]*\))*\)`;
/** A colour that only the browser can work out. */
const LATE_COLOR = new RegExp(`^(currentcolor|(var|color-mix|light-dark)${ARGUMENTS})$`, 'i');
/** An image, which may lie under gradients. Sass never sees the value, so nothing else may get into the rule. */
const IMAGE = new RegExp(
  String.raw`^(?:[a-z-]+-gradient${ARGUMENTS},\s*)*(url\((?:"[^"\\\n]*"|'[^'\\\n]*'|[^\s"'\\()]+)\))$`,
);

/** The CSS for the overrides of page tokens, by their ids. Throws if a value does not suit its token. */
export function pageRules(
  ids: readonly string[],
  valueFor: (id: string) => string | undefined,
  style: Config['outputStyle'],
): string {
  const rules = ids.flatMap((id) => {
    const value = valueFor(id);
    if (value === undefined) return [];
    const { name, kind } = pageToken(id);
    const found = kind === 'image' ? imageRules(name, value) : colorRules(name, value);
    if (!found) throw compileError('PAGE_VALUE', { name });
    return found;
  });
  return rules.map((rule) => printRule(rule, style)).join('');
}

function imageRules(urlPath: string, value: string): Rule[] | undefined {
  const image = IMAGE.exec(value)?.[1];
  if (!image) return undefined;
  const inSrcset = selectorFor(urlPath, SRCSET);
  const images = [`img${selectorFor(urlPath, SRC)}`, `img${inSrcset}`, `source${inSrcset}~img`];
  const isPhoto = /\.(jpe?g|webp|avif)$/i.test(urlPath) && !/logo|brand|icon/i.test(urlPath);
  return [
    {
      selectors: images.map((selector) => selector + NOT_KEPT),
      // With `content: url()` the element would take the new image's size. So the old image stays and keeps the layout
      // as it is, but is pushed out of its box, and the new one is the box's background.
      declarations: {
        'object-position': '-99999px -99999px !important',
        'background-image': `${image} !important`,
        'background-size': `${isPhoto ? 'cover' : 'contain'} !important`,
        'background-position': 'center !important',
        'background-repeat': 'no-repeat !important',
        'background-origin': 'content-box !important',
        '-webkit-print-color-adjust': 'exact',
        'print-color-adjust': 'exact',
      },
    },
    {
      selectors: [`[style*="background"]${selectorFor(urlPath, STYLE)}${NOT_KEPT}`],
      declarations: { 'background-image': `${value} !important` },
    },
  ];
}

/**
 * The selector for an attribute with a URL that leads to `urlPath`. A relative URL may leave out any of the leading
 * folders, but never has another in their place. That tells `/img/logo.png` from `/partners/logo.png`.
 */
function selectorFor(urlPath: string, { attribute, before, after }: UrlAttribute): string {
  const test = (operator: string, text: string): string => `[${attribute}${operator}=${quoted(text)}]`;
  const startsWith = (text: string): string[] => [
    test('^', text),
    ...[...before].map((mark) => test('*', mark + text)),
  ];
  const endsWith = (text: string): string[] => [test('$', text), ...[...after].map((mark) => test('*', text + mark))];
  const starts = spellingsOf(urlPath).flatMap((whole) => {
    const parts = whole.split('/').slice(1);
    const tails = parts.map((_, at) => parts.slice(at).join('/')).filter(Boolean);
    const relative = tails.flatMap((tail) => [...startsWith(tail), test('*', `./${tail}`)]);
    return [...startsWith(whole), test('*', '//') + test('*', whole), ...relative];
  });
  const ends = spellingsOf(urlPath).flatMap((whole) => endsWith(whole.replace(/^.*\/(?=.)/, '')));
  return [starts, ends].map((tests) => `:is(${[...new Set(tests)].join(',')})`).join('');
}

/** A path with no, some and all of its special characters percent-encoded. */
function spellingsOf(urlPath: string): string[] {
  // `encodeURI` throws on half a surrogate pair. Converting to bytes and back replaces it.
  const plain = Buffer.from(decodePath(urlPath)).toString();
  const encoded = [encodeURI(plain), encodePath(plain)];
  const lowerCase = encoded.map((text) => text.replace(/%../g, (code) => code.toLowerCase()));
  return [...new Set([urlPath, plain, plain.replaceAll(' ', '%20'), ...encoded, ...lowerCase])];
}

function colorRules(old: string, value: string): Rule[] | undefined {
  if (!parseColor(old) || !(parseColor(value) || LATE_COLOR.test(value))) return undefined;
  return ['fill', 'stroke', 'stop-color'].flatMap((paint) => {
    const inStyle = [`${paint}:${old}`, `${paint}: ${old}`].flatMap((text) => [
      `[style$=${quoted(text)} i]`,
      `[style*=${quoted(`${text};`)} i]`,
    ]);
    // Any rule of the theme wins over an attribute, as on hover. With `:where()` it wins over our rule too.
    const attribute = `:where([${paint}=${quoted(old)} i]${NOT_KEPT})`;
    return [
      { selectors: [attribute], declarations: { [paint]: value } },
      { selectors: [`:is(${inStyle.join(',')})${NOT_KEPT}`], declarations: { [paint]: `${value} !important` } },
    ];
  });
}

/** `text` as a CSS string. All but the plainest characters are escaped, so that no tool takes a part of it for code. */
function quoted(text: string): string {
  return `"${text.replace(/[^\w ./%@~+,?#:-]/gu, (mark) => `\\${mark.codePointAt(0)?.toString(16)} `)}"`;
}
