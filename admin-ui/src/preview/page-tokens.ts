// Finds the images and the SVG colours that the previewed page has in its HTML, where no stylesheet lists them.
import { pageId, pageToken } from '../../../src/shared/page-token.ts';
import type { Token } from '../../../src/shared/types/tokens.ts';
import { isColour } from '../colour.ts';
import { ancestry } from './elements.ts';

const PAINTS = ['fill', 'stroke', 'stop-color'];
const IMAGE_FILE = /\.(png|jpe?g|webp|avif|gif|svg|bmp|ico)$/i;
/** An inline background: any gradients that lie over the image, and the image's URL. */
const BACKGROUND = /^(?<layers>.*?)url\("(?<url>[^"]+)"\)/;
/** An image that starts further down the page than this many pixels is taken for a logo only inside a banner. */
const TOP_OF_PAGE = 200;

/** The tokens of all that the page has in its HTML. The logo is featured, under `logoLabel`. */
export function pageTokensIn(page: Document, logoLabel: string): Token[] {
  const elements = [...page.querySelectorAll('img, [style], svg, svg *')];
  const logo = elements.find((element) => imageOf(element) && isLogo(element));
  const featured = logo ? [{ ...(imageOf(logo) as Token), featured: true, label: logoLabel }] : [];
  return [...featured, ...elements.flatMap(pageTokensOf)];
}

/** The tokens of what this element itself has in the HTML: its image, or the colours of an SVG shape. */
export function pageTokensOf(element: Element): Token[] {
  return element.closest('svg') ? coloursOf(element as SVGElement) : [imageOf(element) ?? []].flat();
}

function imageOf(element: Element): Token | undefined {
  const { src, currentSrc, style } = element as HTMLImageElement;
  const background = BACKGROUND.exec(style?.backgroundImage ?? '')?.groups;
  // A lazy loader puts a placeholder into `src`, and the real image may then be in `srcset`.
  const candidates = element.matches('img') ? [src, currentSrc] : [background?.url];
  const url = candidates.map((text) => (text ? URL.parse(text, element.baseURI) : null)).find(isReplaceable);
  if (!url) return undefined;
  const value = `${element.matches('img') ? '' : background?.layers}url("${url.href}")`;
  return { ...pageToken(pageId(url.pathname)), value, resolved: value };
}

/** An id has only the path. A path such as `/thumbnail?id=7` serves many images, and all of them would be replaced. */
function isReplaceable(url: URL | null): boolean {
  return url !== null && /^https?:$/.test(url.protocol) && (url.search === '' || IMAGE_FILE.test(url.pathname));
}

/** A rule can select a colour only by its spelling, so this reads the attributes and not the parsed style. */
function coloursOf(shape: SVGElement): Token[] {
  const style = shape.getAttribute('style') ?? '';
  return PAINTS.flatMap((paint) => {
    const written = new RegExp(`(?:^|[;\\s])${paint}: ?([^;!]+)`).exec(style)?.[1] ?? shape.getAttribute(paint) ?? '';
    const colour = written.trim().toLowerCase();
    return isColour(colour) && colour !== 'transparent' ? pageToken(pageId(colour)) : [];
  });
}

/** A logo heads the page, and either is called so or leads to the front page. Partners' logos stand further down. */
function isLogo(element: Element): boolean {
  const { top, width } = element.getBoundingClientRect();
  const scrolled = element.ownerDocument.defaultView?.scrollY ?? 0;
  const isAtHead = top + scrolled < TOP_OF_PAGE || element.closest('nav, body > header, [role="banner"]') !== null;
  const names = ancestry(element)
    .slice(0, 3)
    .filter((one) => !one.matches('body, html'))
    .flatMap((one) => ['src', 'alt', 'class', 'id'].map((attribute) => one.getAttribute(attribute)));
  const link = element.closest('a');
  const leadsHome = link?.pathname === '/' && !link.getAttribute('href')?.startsWith('#');
  return width > 0 && isAtHead && (leadsHome || /logo|brand/i.test(names.join(' ')));
}
