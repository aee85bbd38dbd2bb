import { escapeHtml } from '../../shared/escape.ts';
import { type Link, linkTag, suits } from '../../site/links/catalog.ts';
import type { PageLinks } from '../../site/links/sightings.ts';
import { nonceFor, type Policy, policiesIn } from './csp.ts';
import type { FileStamp } from './file-stamp.ts';
import { HtmlScanner, LONGEST_TAG_NAME, type Span, type Tag } from './html-scanner.ts';
import type { Integrity } from './integrity.ts';
import { matchLink } from './link-match.ts';
import { type PageAddress, PageUrls } from './page-urls.ts';
import type { View } from './views.ts';

/** What is to be done to one page. */
export interface InjectOptions extends PageAddress {
  /** The pairs' links. Where the page has one of them, it is brought up to date. */
  readonly view: View;
  /** What the host's headers say about the file that the page was read from. */
  readonly stamp: FileStamp;
  /** The links that the page must have. */
  readonly wanted: readonly Link[];
  /** The URL of a module to load at the end of the head, or empty. */
  readonly script: string;
  /** What tells the holder of a share link that this is a preview. Its markup goes at the end of the page. */
  readonly bar?: { readonly styleUrl: string; readonly html: string } | undefined;
  /** The policies in the response's headers that name a nonce. */
  readonly policies?: readonly Policy[];
  readonly integrity: Integrity;
  /** Is told at the end of a whole page which pairs it loads. */
  readonly onLinks?: ((links: PageLinks) => void) | undefined;
  /** Is called if the text turns out to be no whole page, and so gets no links. */
  readonly onFragment?: (() => void) | undefined;
}

type Replacement = Span & { readonly text: string };

const ENDS_TAG_NAME = ' \t\n\f\r/>';

/**
 * Gives a page its links. Bytes go through it as Latin-1 and all that it adds is ASCII, so any encoding survives.
 * A page can be given whole to `end`, or streamed through `write`, which holds back no more than a tag.
 */
export class LinkInjector {
  readonly #page: InjectOptions;
  readonly #isBytes: boolean;
  readonly #scanner = new HtmlScanner();
  readonly #edits: Replacement[] = [];
  /** For each pair that the page already links, by its target: the variants (media, rel and so on) in which it appears. */
  readonly #present = new Map<string, Set<string>>();
  /** The links that may be a pair's, and were left as they are: the pair's target, by their URL. */
  readonly #doubts = new Map<string, string>();
  readonly #urls: PageUrls;
  readonly #policies: Policy[];
  #held = '';
  #heldFrom = 0;
  #isRtl = false;
  /** The links that we have added. Undefined until the head has ended. */
  #added: readonly Link[] | undefined;

  constructor(page: InjectOptions, isBytes: boolean) {
    this.#page = page;
    this.#isBytes = isBytes;
    this.#urls = new PageUrls(page);
    this.#policies = [...(page.policies ?? [])];
  }

  /** Takes the next part of the page, and returns as much as can be sent, in pieces. */
  write(chunk: string): string[] {
    this.#scan(chunk, false);
    if (this.#scanner.headEnd !== undefined) this.#add(this.#scanner.headEnd);
    const end = this.#heldFrom + unfinishedNameIn(this.#held);
    return this.#release(Math.min(end, this.#scanner.openTagStart ?? end));
  }

  /** Takes the last part of the page, and returns all that is left. */
  end(chunk = ''): string[] {
    this.#scan(chunk, true);
    const length = this.#heldFrom + this.#held.length;
    this.#add(this.#scanner.headEnd ?? length);
    if (this.#scanner.isDocument) this.#report();
    else if (length > 0) this.#page.onFragment?.();
    return [...this.#release(length), this.#scanner.isDocument ? (this.#page.bar?.html ?? '') : ''];
  }

  #scan(chunk: string, isLast: boolean): void {
    this.#held += chunk;
    this.#scanner.write(chunk, isLast);
    for (const tag of this.#scanner.tags.splice(0)) if (this.#scanner.isDocument) this.#read(tag);
  }

  #read(tag: Tag): void {
    const { name, attributes, within } = tag;
    const href = attributes.get('href')?.value;
    if (name === 'html') this.#isRtl ||= attributes.get('dir')?.value.trim().toLowerCase() === 'rtl';
    else if (name === 'meta') {
      const isPolicy = attributes.get('http-equiv')?.value.toLowerCase() === 'content-security-policy';
      if (isPolicy && !within) this.#policies.push(...policiesIn(attributes.get('content')?.value, true));
    } else if (name === 'base') {
      if (href !== undefined && !within) this.#urls.setBase(this.#decode(href));
    } else if (href?.includes('.css')) this.#updateLink(tag, this.#decode(href));
  }

  #decode(text: string): string {
    return this.#isBytes ? Buffer.from(text, 'latin1').toString() : text;
  }

  #updateLink(tag: Tag, href: string): void {
    const { attributes, within, start, end } = tag;
    const target = this.#urls.resolve(href);
    const match = target && matchLink(target, this.#page);
    if (!match) return;
    const rel = attributes.get('rel')?.value.toLowerCase() ?? '';
    const applies = within !== 'template' && rel.split(/\s+/).includes('stylesheet');
    if (attributes.get('data-theme-scss')?.value.trim().toLowerCase() === 'keep') {
      // The mark is also how a template says that a URL of the host is another file, so only ours stand for the pair.
      if (applies && match.by === 'address') this.#variantsOf(match.link);
      return;
    }

    const link = (this.#isRtl && this.#page.view.mirrors.get(match.link)) || match.link;
    if (match.by === 'name') return void (applies && this.#doubts.set(match.url, link.cssPath));
    const { otherOrigin } = match;
    if (applies) {
      const variants = this.#variantsOf(link);
      const variant = variantOf(rel, attributes.get('media')?.value, within, attributes.has('disabled'), otherOrigin);
      if (variants.has(variant)) return void this.#edits.push({ start, end, text: '' });
      variants.add(variant);
    }

    // Markup that an attacker got into the page could name any host, so only a link to us is given the nonce.
    const nonce = otherOrigin ? '' : this.#nonceAttribute('style');
    // A browser checks the integrity of another origin's file only if it has asked for it with CORS.
    const cors =
      link.url !== link.ownUrl && attributes.has('integrity') && !attributes.has('crossorigin') ? ' crossorigin' : '';
    const url = otherOrigin ? otherOrigin + link.ownUrl : this.#hrefOf(link);
    this.#replace(tag, 'href', `href="${url === link.url ? link.href : escapeHtml(url)}"${nonce}${cors}`);
    if (nonce) this.#replace(tag, 'nonce', '');
    const written = attributes.get('integrity')?.value;
    if (!written) return;
    const integrity = this.#page.integrity.of(link, written);
    this.#replace(tag, 'integrity', integrity ? `integrity="${integrity}"` : '');
  }

  /** Notes that the page links a pair, and returns the variants in which it does so far. */
  #variantsOf({ cssPath }: Link): Set<string> {
    const variants = this.#present.get(cssPath) ?? new Set();
    this.#present.set(cssPath, variants);
    return variants;
  }

  #hrefOf({ url, ownUrl }: Link): string {
    return url === ownUrl ? this.#urls.ownOrigin + url : url;
  }

  #replace({ attributes }: Tag, name: string, text: string): void {
    const attribute = attributes.get(name);
    if (attribute) this.#edits.push({ start: attribute.start, end: attribute.end, text });
  }

  #nonceAttribute(kind: 'style' | 'script'): string {
    const nonce = nonceFor(kind, this.#policies);
    return nonce ? ` nonce="${nonce}"` : '';
  }

  #add(position: number): void {
    if (this.#added || !this.#scanner.isDocument) return;
    const { wanted, script, bar } = this.#page;
    const { ownOrigin } = this.#urls;
    const nonce = this.#nonceAttribute('style');
    const isLinked = (link: Link): boolean =>
      [link.cssPath, link.sibling ?? '', ...(link.mirrors ?? [])].some((cssPath) => this.#present.has(cssPath));
    const missing = wanted.filter((link) => suits(link, this.#isRtl) && !isLinked(link));
    this.#added = missing;
    for (const link of missing) this.#variantsOf(link).add(variantOf('stylesheet', link.media));
    const tagOf = (link: Link): string =>
      nonce || ownOrigin ? linkTag(this.#hrefOf(link), link.media, nonce) : link.tag;
    let text = missing.map(tagOf).join('');
    if (bar) text += linkTag(ownOrigin + bar.styleUrl, undefined, nonce);
    if (script)
      text += `<script type="module" src="${escapeHtml(ownOrigin + script)}"${this.#nonceAttribute('script')}></script>`;
    if (text) this.#edits.push({ start: position, end: position, text });
  }

  /** A page that links a pair for certain has shown that its other link of that name leads elsewhere. */
  #report(): void {
    for (const [url, cssPath] of this.#doubts) {
      if (!this.#added?.some((link) => link.cssPath === cssPath)) this.#doubts.delete(url);
    }
    this.#page.onLinks?.({ loaded: this.#present, doubles: this.#doubts });
  }

  #release(upTo: number): string[] {
    const slice = (start: number, end?: number): string =>
      this.#held.slice(start - this.#heldFrom, end === undefined ? undefined : end - this.#heldFrom);
    const output: string[] = [];
    let position = this.#heldFrom;
    for (const { start, end, text } of this.#edits.splice(0).sort((a, b) => a.start - b.start || a.end - b.end)) {
      output.push(slice(position, start), text);
      position = end;
    }
    const end = Math.max(position, upTo);
    output.push(slice(position, end));
    this.#held = slice(end);
    this.#heldFrom = end;
    return output;
  }
}

/** A key for how a link applies. Two links to one file are duplicates only if their keys are equal. */
function variantOf(rel: string, media = '', within = '', disabled = false, origin = ''): string {
  return `${rel.trim()} ${media.trim().toLowerCase().replace(/^all$/, '')} ${within} ${disabled} ${origin}`;
}

/** The start of a tag whose name is cut off by the end of `text`. If there is none, the length of `text`. */
function unfinishedNameIn(text: string): number {
  const earliest = Math.max(0, text.length - LONGEST_TAG_NAME);
  let start = text.length;
  while (start > earliest && !ENDS_TAG_NAME.includes(text.charAt(start - 1))) start--;
  if (start >= 2 && text.startsWith('</', start - 2)) return start - 2;
  const bracket = text.indexOf('<', start);
  return bracket < 0 ? text.length : bracket;
}
