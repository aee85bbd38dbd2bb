// Reads an SVG as a browser does. It runs in a worker thread.
// Our own route forbids scripts by a header too, but a host that serves `outputDir` does not.
import { isUtf8 } from 'node:buffer';
import { SaxesParser, type SaxesTagNS } from 'saxes';
import { decodeAs } from '../../files/decode.ts';

const SVG = 'http://www.w3.org/2000/svg';
const XHTML = 'http://www.w3.org/1999/xhtml';
const ACTIVE_ELEMENT = /^(script|foreignObject|iframe|embed|object|handler)$/i;
const ACTIVE_URL = /^(javascript:|vbscript:|data:(?!image\/(png|jpe?g|gif|webp|avif)|(application\/(x-)?)?font))/i;
const DECLARED_ENCODING = /^(<\?xml[^>]*encoding\s*=\s*["'])([^"']+)/;
const ENTITY = /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
/** The most characters that a file's entities may stand for, in all. */
const MAX_EXPANSION = 20_000_000;

/** What speaks against an SVG. */
interface SvgFindings {
  /** Opened by itself, it could run a script, or bring in a document that does. */
  isActive: boolean;
  lacksNamespace: boolean;
  /** The first place where it is not well-formed XML. */
  mistake?: { line: number; cause: string };
}

/** Parses an SVG. One in another encoding is `converted` to UTF-8, since Chromium shows no image in a legacy encoding. */
export function readSvg(given: Uint8Array): SvgFindings & { converted?: string } {
  const bytes = Buffer.from(given.buffer, given.byteOffset, given.length);
  const asUtf8 = new TextDecoder().decode(bytes);
  const unreadable = (cause: string): SvgFindings => ({ ...parse(asUtf8), mistake: { line: 1, cause } });
  const encoding = encodingOf(bytes);
  if (!encoding) return unreadable('unknown encoding');
  if (encoding === 'utf-8') return isUtf8(bytes) ? parse(asUtf8) : unreadable('the encoding is not UTF-8');
  const text = decodeAs(encoding, bytes);
  if (text === asUtf8) return parse(text);
  const converted = text.replace(DECLARED_ENCODING, '$1UTF-8');
  return { ...parse(converted), converted };
}

function encodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 65_536);
  if (/^(\xff\xfe|<\0)/.test(start)) return 'utf-16le';
  if (/^(\xfe\xff|\0<)/.test(start)) return 'utf-16be';
  try {
    const { encoding } = new TextDecoder(DECLARED_ENCODING.exec(start)?.[2]);
    // Editors often keep the declaration when they save a file as UTF-8.
    const isMislabelled = encoding.startsWith('utf-16') || (encoding === 'windows-1252' && isUtf8(bytes));
    return isMislabelled ? 'utf-8' : encoding;
  } catch {
    return undefined;
  }
}

function parse(text: string): SvgFindings {
  const findings: SvgFindings = { isActive: false, lacksNamespace: false };
  const parser = new SaxesParser({ xmlns: true, position: false });
  let root: SaxesTagNS | undefined;
  // The parser goes on after a mistake, so that a script further down is still found.
  parser.on('error', ({ message }) => {
    findings.mistake ??= { line: parser.line, cause: message.replace(/\.$/, '') };
  });
  parser.on('doctype', (doctype) => {
    const entities = entitiesIn(doctype, MAX_EXPANSION / text.split('&').length);
    if (entities) Object.assign(parser.ENTITIES, Object.fromEntries(entities));
    else findings.isActive = true;
  });
  parser.on('processinginstruction', ({ target }) => {
    findings.isActive ||= target === 'xml-stylesheet';
  });
  parser.on('opentag', (tag) => {
    root ??= tag;
    findings.isActive ||= isActive(tag);
  });
  parser.write(text).close();
  return { ...findings, lacksNamespace: root !== undefined && root.uri !== SVG };
}

/** The entities of a doctype. Undefined unless all are plain text: other declarations can add elements and attributes. */
function entitiesIn(doctype: string, maxLength: number): Map<string, string> | undefined {
  const entities = new Map<string, string>();
  for (const [, name = '', double, single] of doctype.matchAll(ENTITY)) {
    const value = (double ?? single ?? '').replace(/&(#x?)?([^&;]+);/g, (reference, radix: string, key: string) =>
      radix ? String.fromCharCode(Number(`0${radix.slice(1)}${key}`)) : (entities.get(key) ?? reference),
    );
    if (value.length > maxLength || /<|&(?!(amp|lt|gt|quot|apos);)/.test(value)) return undefined;
    entities.set(name, value);
  }
  return entities.size === (doctype.match(/<!(ENTITY|ATTLIST)/g)?.length ?? 0) ? entities : undefined;
}

function isActive({ uri, local: element, attributes }: SaxesTagNS): boolean {
  if (uri === XHTML || ((uri === SVG || uri === '') && ACTIVE_ELEMENT.test(element))) return true;
  // What is loaded as an image runs no script.
  const loadsImage = element === 'image' || element === 'feImage';
  return Object.values(attributes).some(({ name, local, value }) => {
    if (local === 'attributeName') return /^\s*([^:]*:)?(href|on)/i.test(value);
    if (!['href', 'src', 'base'].includes(local)) return /^on[a-z]+$/i.test(name);
    const url = value.replace(/[\s\p{Cc}]+/gu, '');
    return ACTIVE_URL.test(url) && !(loadsImage && url.startsWith('data:'));
  });
}
