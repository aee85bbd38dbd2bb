import { Tokenizer, type TokenizerCallbacks } from 'htmlparser2';

/** A part of the document, from `start` up to but not including `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A `<link>` or `<base>` tag, the `<html>` tag, or a `<meta>` tag of the head. */
export interface Tag extends Span {
  readonly name: string;
  readonly attributes: ReadonlyMap<string, Span & { readonly value: string }>;
  /** The enclosing element that makes the tag inactive, if there is one. */
  readonly within: 'noscript' | 'template' | undefined;
}

/** The elements that may stand in the head, other than those that the scanner handles by name. */
const OTHER_HEAD_ELEMENTS = new Set(['title', 'meta', 'style', 'script']);
/** A longer tag name is not waited for. Otherwise a long comment would be searched again with every chunk. */
const LONGEST_TAG_NAME = 1024;
const ENDS_TAG_NAME = ' \t\n\f\r/>';
/** Once this much of a body is waiting, it is tokenized anyway, so that an endless page takes no endless memory. */
const LONGEST_UNREAD = 1024 * 1024;
const LINK_TAG = /<link/i;

/**
 * Finds a document's `<link>` tags and the end of its head, chunk by chunk, with a real tokenizer: text in a
 * comment, a script or an attribute is not a tag. Positions count from the start of the document.
 *
 * Tokenizing costs far more than sending, and few bodies have a link. So a body is tokenized only once `<link` turns up.
 */
export class HtmlScanner implements TokenizerCallbacks {
  /** How much of the document has been written. */
  length = 0;
  /** Whether this is a whole document and not a fragment. That is known before the head ends. */
  isDocument = false;
  /** Where the head ends, by its end tag or because the body starts. */
  headEnd: number | undefined;
  readonly #tokenizer = new Tokenizer({}, this);
  #tags: Tag[] = [];
  /** The document from `#textFrom` on. The tokenizer reports positions in it. */
  #text = '';
  #textFrom = 0;
  /** The end of `#text` that the tokenizer has not been given. */
  #unread = '';
  /** The last characters that were written, since a tag's name can be split between two chunks. */
  #tail = '';
  /** The tag that is being read, if it is one that we report. */
  #open: { start: number; name: string; attributes: Map<string, Span & { value: string }> } | undefined;
  #attribute = { start: 0, name: '', value: '' };
  readonly #wrappers: ('noscript' | 'template')[] = [];

  /** How much of the document lies before any tag that is still incomplete, and may be one that we report. */
  get settledLength(): number {
    const nameStart = this.length - this.#tail.length + unfinishedTagIn(this.#tail);
    return Math.min(nameStart, this.#open?.start ?? nameStart);
  }

  /** Takes the next part of the document, and returns the tags that it completes. */
  write(chunk: string, isLast: boolean): Tag[] {
    const seam = this.#tail.slice(-5) + chunk.slice(0, 5);
    this.#tail = (chunk.length < LONGEST_TAG_NAME ? this.#tail + chunk : chunk).slice(-LONGEST_TAG_NAME);
    this.length += chunk.length;
    const wasInHead = this.headEnd === undefined;
    if (!wasInHead && !this.isDocument) return [];

    this.#tags = [];
    this.#text += chunk;
    this.#unread += chunk;
    // The tokenizer pauses at the end of the head.
    if (wasInHead) this.#read();
    const body = wasInHead && this.headEnd !== undefined ? this.#slice(this.headEnd) : chunk;
    // Only links to CSS matter, and that is quicker to look for. But a link's URL may still come in the next chunk.
    const startsLink = (!isLast || body.includes('.css')) && LINK_TAG.test(body);
    const mayHaveLink = startsLink || this.#open || (!wasInHead && LINK_TAG.test(seam));
    if (this.isDocument && (mayHaveLink || this.#unread.length > LONGEST_UNREAD)) this.#read();
    return this.#tags;
  }

  ondeclaration(): void {
    if (this.headEnd === undefined) this.isDocument = true;
  }

  onopentagname(start: number, end: number): void {
    const name = this.#slice(start, end).toLowerCase();
    const isReported =
      name === 'link' || name === 'base' || ((name === 'meta' || name === 'html') && this.headEnd === undefined);
    if (name === 'html') this.ondeclaration();
    if (isReported) this.#open = { start: start - 1, name, attributes: new Map() };
    else if (name === 'noscript' || name === 'template') this.#wrappers.push(name);
    else if (name === 'html' || name === 'head') this.ondeclaration();
    else if (!OTHER_HEAD_ELEMENTS.has(name)) this.#endHead(start - 1);
  }

  onclosetag(start: number, end: number): void {
    const name = this.#slice(start, end).toLowerCase();
    if (name === this.#wrappers.at(-1)) this.#wrappers.pop();
    else if (name === 'head' || name === 'html') this.#endHead(start - 2);
  }

  onattribname(start: number, end: number): void {
    if (this.#open) this.#attribute = { start, name: this.#slice(start, end).toLowerCase(), value: '' };
  }

  onattribdata(start: number, end: number): void {
    if (this.#open) this.#attribute.value += this.#slice(start, end);
  }

  onattribentity(codePoint: number): void {
    if (this.#open) this.#attribute.value += String.fromCodePoint(codePoint);
  }

  onattribend(_quote: unknown, end: number): void {
    const { start, name, value } = this.#attribute;
    if (this.#open?.attributes.has(name) === false) this.#open.attributes.set(name, { start, end, value });
  }

  onopentagend(end: number): void {
    if (!this.#open) return;
    const { start, name, attributes } = this.#open;
    const within = this.#wrappers.includes('template') ? 'template' : this.#wrappers[0];
    this.#tags.push({ start, end: end + 1, name, attributes, within });
    this.#open = undefined;
  }

  onselfclosingtag(end: number): void {
    this.onopentagend(end);
  }

  oncdata(): void {}
  oncomment(): void {}
  onend(): void {}
  onprocessinginstruction(): void {}
  ontext(): void {}
  ontextentity(): void {}

  #endHead(position: number): void {
    if (this.headEnd !== undefined || this.#wrappers.length > 0) return;
    this.headEnd = position;
    this.#tokenizer.pause();
  }

  /** Gives the tokenizer all that is waiting, and drops the text that it is done with. */
  #read(): void {
    this.#tokenizer.resume();
    this.#tokenizer.write(this.#unread);
    this.#unread = '';
    if (!this.#tokenizer.running) return;
    const end = this.#textFrom + this.#text.length;
    const keptFrom = Math.max(this.#textFrom, Math.min(end - LONGEST_TAG_NAME, this.#open?.start ?? end));
    this.#text = this.#slice(keptFrom);
    this.#textFrom = keptFrom;
  }

  #slice(start: number, end = Infinity): string {
    return this.#text.slice(Math.max(0, start - this.#textFrom), end - this.#textFrom);
  }
}

/** The start of a tag whose name is cut off by the end of `text`. If there is none, the length of `text`. */
function unfinishedTagIn(text: string): number {
  let start = text.length;
  while (start > 0 && !ENDS_TAG_NAME.includes(text.charAt(start - 1))) start--;
  if (start >= 2 && text.startsWith('</', start - 2)) return start - 2;
  const bracket = text.indexOf('<', start);
  return bracket < 0 ? text.length : bracket;
}
