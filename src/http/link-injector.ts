import { escapeHtml } from '../escape.ts';
import { decodePath } from '../paths.ts';
import type { Link } from '../theme/catalog.ts';
import { HtmlScanner, type Span, type Tag } from './html-scanner.ts';

/** What is to be done to one page. */
export interface Decoration {
  /** The page's path as the browser sees it, against which relative links are resolved. */
  readonly path: string;
  readonly host: string | undefined;
  /** Every pair's link, by its URL's decoded path. Where the page has one of them, it is brought up to date. */
  readonly links: ReadonlyMap<string, Link>;
  /** The links that the page must have. */
  readonly wanted: readonly Link[];
  /** More ASCII markup for the end of the head. */
  readonly extra: string;
}

type Edit = Span & { readonly text: string };

const OWN_ORIGIN = 'http://own.invalid';
/** More than the longest tag name that the scanner cares about. */
const TAG_NAME_ROOM = 16;

/**
 * Gives a page its links. Bytes go through it as Latin-1 and all that it adds is ASCII, so any encoding survives.
 * A page can be given whole to `end`, or streamed through `write`, which holds back no more than a tag.
 */
export class LinkInjector {
  readonly #page: Decoration;
  readonly #isBytes: boolean;
  readonly #scanner: HtmlScanner;
  readonly #edits: Edit[] = [];
  /** For each link that the page has: the ways in which it has it. */
  readonly #present = new Map<Link, Set<string>>();
  #base: string;
  #held = '';
  #heldFrom = 0;
  #isWhole = false;
  #added = false;

  constructor(page: Decoration, isBytes: boolean) {
    this.#page = page;
    this.#isBytes = isBytes;
    this.#base = OWN_ORIGIN + page.path;
    this.#scanner = new HtmlScanner(
      (start, end) => this.#held.slice(start - this.#heldFrom, end - this.#heldFrom),
      (headEnd) => this.#isWhole && !this.#held.includes('.css', headEnd),
    );
  }

  /** Takes the next part of the page, and returns as much as can be sent. */
  write(chunk: string): string {
    this.#scan(chunk);
    if (this.#scanner.headEnd !== undefined) this.#add(this.#scanner.headEnd);
    const bracket = this.#held.lastIndexOf('<');
    const inName = bracket >= 0 && bracket >= this.#held.length - TAG_NAME_ROOM && !this.#held.includes('>', bracket);
    const end = this.#heldFrom + (inName ? bracket : this.#held.length);
    return this.#release(Math.min(end, this.#scanner.openTagStart ?? end));
  }

  /** Takes the last part of the page, and returns all that is left. */
  end(chunk = ''): string {
    this.#isWhole = this.#held === '' && this.#heldFrom === 0;
    this.#scan(chunk);
    const length = this.#heldFrom + this.#held.length;
    this.#add(this.#scanner.headEnd ?? length);
    return this.#release(length);
  }

  #scan(chunk: string): void {
    this.#held += chunk;
    this.#scanner.write(chunk);
    for (const tag of this.#scanner.tags.splice(0)) if (this.#scanner.isDocument) this.#revise(tag);
  }

  #revise({ name, attributes, within, start, end }: Tag): void {
    const href = attributes.get('href');
    if (!href || (name === 'link' && !href.value.includes('.css'))) return;
    const written = this.#isBytes ? Buffer.from(href.value, 'latin1').toString() : href.value;
    if (!URL.canParse(written, this.#base)) return;
    const url = new URL(written, this.#base);
    if (name === 'base') this.#base = url.href;
    const link = this.#page.links.get(decodePath(url.pathname));
    if (!link) return;

    const rel = attributes.get('rel')?.value.toLowerCase() ?? '';
    if (within !== 'template' && rel.split(/\s+/).includes('stylesheet')) {
      const ways = this.#present.get(link) ?? new Set();
      const way = wayOf(rel, attributes.get('media')?.value, within);
      if (ways.has(way)) return void this.#edits.push({ start, end, text: '' });
      this.#present.set(link, ways.add(way));
    }
    // Another host with the same path is a CDN in front of us.
    const origin = url.origin === OWN_ORIGIN || url.host === this.#page.host ? '' : originAsWritten(url, written);
    this.#edits.push({ start: href.start, end: href.end, text: `href="${escapeHtml(origin + link.url)}"` });
  }

  #add(position: number): void {
    if (this.#added || !this.#scanner.isDocument) return;
    this.#added = true;
    const missing = this.#page.wanted.filter((link) => !this.#present.has(link));
    for (const link of missing) this.#present.set(link, new Set([wayOf('stylesheet')]));
    const text = missing.map(({ tag }) => tag).join('') + this.#page.extra;
    if (text) this.#edits.push({ start: position, end: position, text });
  }

  #release(upTo: number): string {
    const slice = (start: number, end?: number): string =>
      this.#held.slice(start - this.#heldFrom, end === undefined ? undefined : end - this.#heldFrom);
    let output = '';
    let position = this.#heldFrom;
    for (const { start, end, text } of this.#edits.splice(0).sort((a, b) => a.start - b.start || a.end - b.end)) {
      output += slice(position, start) + text;
      position = end;
    }
    const end = Math.max(position, upTo);
    output += slice(position, end);
    this.#held = slice(end);
    this.#heldFrom = end;
    return output;
  }
}

/** Two links to one file are doubles only if they apply in the same way. */
function wayOf(rel: string, media = '', within = ''): string {
  return `${rel.trim()} ${media.trim().toLowerCase().replace(/^all$/, '')} ${within}`;
}

function originAsWritten(url: URL, written: string): string {
  return written.trimStart().startsWith('//') ? `//${url.host}` : url.origin;
}
