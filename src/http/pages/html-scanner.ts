import { Tokenizer, type TokenizerCallbacks } from 'htmlparser2';

/** A stretch of the document, from `start` up to but not including `end`. */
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
/** No more text is kept back for a tag's name. Otherwise a long comment would be searched again with every chunk. */
export const LONGEST_TAG_NAME = 1024;
/** Once this much of a body is waiting, it is read anyway, so that an endless page takes no endless memory. */
const LONGEST_UNREAD = 1024 * 1024;
const LINK_TAG = /<link/i;

/**
 * Finds a document's `<link>` tags and the end of its head, chunk by chunk, with a real tokenizer: what stands in a
 * comment, a script or an attribute is no tag. Positions count from the start of the document.
 *
 * Tokenizing costs far more than sending, and few bodies have a link. So the body is only read once `<link` turns up in it.
 */
export class HtmlScanner implements TokenizerCallbacks {
  /** The tags found, for the caller to take out. */
  readonly tags: Tag[] = [];
  /** Whether this is a whole document and not a fragment. That is known before the head ends. */
  isDocument = false;
  /** Where the head ends, by its end tag or because the body starts. */
  headEnd: number | undefined;
  readonly #tokenizer = new Tokenizer({}, this);
  /** The document from `#textFrom` on. The tokenizer reports positions in it. */
  #text = '';
  #textFrom = 0;
  /** The end of `#text` that the tokenizer has not been given. */
  #unread = '';
  /** The last characters that were written, since `<link` can be split between two chunks. */
  #tail = '';
  #open: { start: number; name: string; attributes: Map<string, Span & { value: string }> } | undefined;
  #attribute = { start: 0, name: '', value: '' };
  readonly #wrappers: ('noscript' | 'template')[] = [];

  /** Where the tag that is being read starts, if it is one that we report. */
  get openTagStart(): number | undefined {
    return this.#open?.start;
  }

  write(chunk: string, isLast: boolean): void {
    const wasInHead = this.headEnd === undefined;
    if (!wasInHead && !this.isDocument) return;
    this.#text += chunk;
    this.#unread += chunk;
    // The tokenizer pauses at the end of the head.
    if (wasInHead) this.#read();
    const body = wasInHead && this.headEnd !== undefined ? this.#slice(this.headEnd) : chunk;
    // Only links to CSS matter, and that is quicker to look for. But a link's URL may still come in the next chunk.
    const startsLink = (!isLast || body.includes('.css')) && LINK_TAG.test(body);
    const mayHaveLink = startsLink || this.#open || LINK_TAG.test(this.#tail + chunk.slice(0, 5));
    this.#tail = (this.#tail + chunk.slice(-5)).slice(-5);
    if (this.isDocument && (mayHaveLink || this.#unread.length > LONGEST_UNREAD)) this.#read();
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
    this.tags.push({ start, end: end + 1, name, attributes, within });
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
