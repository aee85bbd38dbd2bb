import { escapeHtml } from '../../shared/escape.ts';
import { type Link, linkTag, suits } from '../../site/links/catalog.ts';
import type { PageLinks } from '../../site/links/sightings.ts';
import { nonceFor, type Policy, policiesIn } from './csp.ts';
import { HtmlScanner, type Span, type Tag } from './html-scanner.ts';
import type { Integrity } from './integrity.ts';
import { type LinkingPage, LinkMatcher } from './link-match.ts';

/** What is to be done to one page. */
export interface InjectOptions extends LinkingPage {
  /** The query of the page's URL, with its `?`. */
  readonly query: string;
  /** The links that the page must have. */
  readonly wanted: readonly Link[];
  /** The URL of a module to load at the end of the head, or empty. */
  readonly script: string;
  /** The bar that tells the holder of a share link that this is a preview. Its markup goes at the end of the page. */
  readonly bar: { readonly styleUrl: string; readonly html: string } | undefined;
  readonly policies: readonly Policy[];
  readonly integrity: Integrity;
  /** Is told which pairs a whole page loads, when that page ends. */
  readonly onLinks: ((links: PageLinks) => void) | undefined;
  /** Is called if the text turns out to be only a fragment, which gets no links. */
  readonly onFragment: (() => void) | undefined;
}

/** Replaces a span of the page. `text` is ASCII, so that it suits the page's encoding. */
export interface Edit extends Span {
  readonly text: string;
}

/** Reads a page part by part, and works out the edits that bring its links up to date and add the missing ones. */
export class LinkInjector {
  readonly #page: InjectOptions;
  readonly #isBytes: boolean;
  readonly #scanner = new HtmlScanner();
  readonly #matcher: LinkMatcher;
  readonly #policies: Policy[];
  #edits: Edit[] = [];
  /** For each pair that the page links, by its target: the `usageOf` each of those links. */
  readonly #linked = new Map<string, Set<string>>();
  /** The links that may be a pair's, and were left as they are: the pair's target, by their URL. */
  readonly #doubts = new Map<string, string>();
  /** The links that we have added. Undefined until the head has ended. */
  #added: readonly Link[] | undefined;
  #isRtl = false;

  /** `isBytes` says that the page is given as Latin-1, one character for each byte, whatever its real encoding. */
  constructor(page: InjectOptions, isBytes: boolean) {
    this.#page = page;
    this.#isBytes = isBytes;
    this.#matcher = new LinkMatcher(page);
    this.#policies = [...page.policies];
  }

  /**
   * Takes the next part of the page, and returns the new edits in order. The last one marks how far the page can be
   * sent: what follows it may be the start of a tag that we still have to edit.
   */
  read(chunk: string, isLast: boolean): Edit[] {
    const scanner = this.#scanner;
    const tags = scanner.write(chunk, isLast);
    const end = isLast ? scanner.length : scanner.settledLength;
    const { isDocument, headEnd = isLast ? end : undefined } = scanner;
    if (isDocument) {
      for (const tag of tags) this.#readTag(tag);
      if (headEnd !== undefined && !this.#added) this.#addMissing(headEnd);
      if (isLast) this.#report();
    } else if (isLast && end > 0) this.#page.onFragment?.();

    const edits = this.#edits.sort((a, b) => a.start - b.start || a.end - b.end);
    this.#edits = [];
    edits.push({ start: end, end, text: isDocument && isLast ? (this.#page.bar?.html ?? '') : '' });
    return edits;
  }

  #readTag(tag: Tag): void {
    const { name, attributes, within } = tag;
    const href = attributes.get('href')?.value;
    if (name === 'html') this.#isRtl ||= keywordIn(tag, 'dir') === 'rtl';
    else if (name === 'meta') {
      const isPolicy = keywordIn(tag, 'http-equiv') === 'content-security-policy';
      if (isPolicy && !within) this.#policies.push(...policiesIn(attributes.get('content')?.value, true));
    } else if (name === 'base') {
      if (href !== undefined && !within) this.#matcher.setBase(this.#decode(href));
    } else if (href?.includes('.css')) this.#readLink(tag, this.#decode(href));
  }

  #decode(text: string): string {
    return this.#isBytes ? Buffer.from(text, 'latin1').toString() : text;
  }

  #readLink(tag: Tag, href: string): void {
    const match = this.#matcher.match(href);
    if (!match) return;
    const rel = keywordIn(tag, 'rel');
    const loadsSheet = tag.within !== 'template' && /(^|\s)stylesheet(\s|$)/.test(rel);
    if (keywordIn(tag, 'data-theme-scss') === 'keep') {
      // A template also uses this mark to say that a URL is not the pair's file. So only a certain match counts.
      if (loadsSheet && match.by === 'address') this.#usagesOf(match.link);
      return;
    }

    const link = (this.#isRtl && this.#page.view.mirrors.get(match.link)) || match.link;
    if (match.by === 'name') {
      if (loadsSheet) this.#doubts.set(match.url, link.cssPath);
      return;
    }
    if (loadsSheet) {
      const usages = this.#usagesOf(link);
      const isDisabled = tag.attributes.has('disabled');
      const usage = usageOf(rel, keywordIn(tag, 'media'), tag.within, isDisabled, match.otherOrigin);
      if (usages.has(usage)) return void this.#replace(tag, '');
      usages.add(usage);
    }
    this.#updateLink(tag, link, match.otherOrigin);
  }

  #updateLink({ attributes }: Tag, link: Link, otherOrigin: string | undefined): void {
    const integrity = attributes.get('integrity');
    // Markup that an attacker got into the page could name any host, so only a link to us is given the nonce.
    const nonce = otherOrigin ? '' : this.#nonceAttribute('style');
    // A browser checks the integrity of another origin's file only if it has asked for it with CORS.
    const cors = link.url !== link.ownUrl && integrity && !attributes.has('crossorigin') ? ' crossorigin' : '';
    const url = otherOrigin ? otherOrigin + link.ownUrl : this.#urlOf(link);
    this.#replace(attributes.get('href'), `href="${url === link.url ? link.href : escapeHtml(url)}"${nonce}${cors}`);
    if (nonce) this.#replace(attributes.get('nonce'), '');
    if (!integrity?.value) return;
    const current = this.#page.integrity.of(link, integrity.value);
    this.#replace(integrity, current ? `integrity="${current}"` : '');
  }

  #addMissing(position: number): void {
    const { wanted, script, bar } = this.#page;
    const { ownOrigin } = this.#matcher;
    const isLinked = ({ cssPath, sibling = '', mirrors = [] }: Link): boolean =>
      this.#linked.has(cssPath) || this.#linked.has(sibling) || mirrors.some((mirror) => this.#linked.has(mirror));
    this.#added = wanted.filter((link) => suits(link, this.#isRtl) && !isLinked(link));

    const nonce = this.#nonceAttribute('style');
    let text = '';
    for (const link of this.#added) {
      this.#usagesOf(link).add(usageOf('stylesheet', link.media?.trim().toLowerCase()));
      text += nonce || ownOrigin ? linkTag(this.#urlOf(link), link.media, nonce) : link.tag;
    }
    if (bar) text += linkTag(ownOrigin + bar.styleUrl, undefined, nonce);
    if (script)
      text += `<script type="module" src="${escapeHtml(ownOrigin + script)}"${this.#nonceAttribute('script')}></script>`;
    if (text) this.#replace({ start: position, end: position }, text);
  }

  #report(): void {
    // If the page links a pair for certain, its other link of the same name must lead to a different file.
    for (const [url, cssPath] of this.#doubts) {
      if (!this.#added?.some((link) => link.cssPath === cssPath)) this.#doubts.delete(url);
    }
    this.#page.onLinks?.({ loaded: this.#linked, doubles: this.#doubts });
  }

  /** Notes that the page links a pair, and returns the ways in which it does so far. */
  #usagesOf({ cssPath }: Link): Set<string> {
    const usages = this.#linked.get(cssPath) ?? new Set();
    this.#linked.set(cssPath, usages);
    return usages;
  }

  #urlOf({ url, ownUrl }: Link): string {
    return url === ownUrl ? this.#matcher.ownOrigin + url : url;
  }

  #nonceAttribute(kind: 'style' | 'script'): string {
    const nonce = nonceFor(kind, this.#policies);
    return nonce ? ` nonce="${nonce}"` : '';
  }

  #replace(span: Span | undefined, text: string): void {
    if (span) this.#edits.push({ start: span.start, end: span.end, text });
  }
}

/** The value of an attribute in which case and surrounding space do not matter. It is empty if the tag lacks it. */
function keywordIn({ attributes }: Tag, name: string): string {
  return attributes.get(name)?.value.trim().toLowerCase() ?? '';
}

/** A key for how a link uses its file. Two links to one file are duplicates only if their keys are equal. */
function usageOf(rel: string, media = '', within = '', isDisabled = false, origin = ''): string {
  return `${rel} ${media === 'all' ? '' : media} ${within} ${isDisabled} ${origin}`;
}
