// The text of an export. Nearly all of it is the uploads in Base64, so they are encoded and decoded in small pieces,
// and the whole text is never in memory.
import { randomUUID } from 'node:crypto';
import { decode } from '../../files/decode.ts';
import { messageOf, ThemeScssError } from '../../shared/error.ts';

/** The bytes of uploads, by the placeholders that stand for them in a text. */
type Placeholders = ReadonlyMap<string, Buffer>;

/** An export that has been received, and is not parsed yet. */
export interface ExportFile {
  /** The file, with a placeholder for each long string of Base64. */
  readonly outline: Buffer;
  readonly placeholders: Placeholders;
}

const PLACEHOLDER = /([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})/;
const QUOTE = 0x22;
/** A shorter string is not worth a placeholder. */
const LONG_STRING = 1024;
/** A piece holds whole groups of Base64, in which four characters stand for three bytes. */
const PIECE_BYTES = 48 * 1024;
const PIECE_CHARACTERS = 64 * 1024;

/** `value` as JSON, piece by piece. Each of its `uploads` becomes a string of Base64. */
export function* jsonPieces(value: object, uploads: Readonly<Record<string, Buffer>>, indent = 0): Generator<string> {
  const placeholders = new Map<string, Buffer>(Object.values(uploads).map((bytes) => [randomUUID(), bytes]));
  const inOrder = [...placeholders.keys()];
  const standIns = Object.fromEntries(Object.keys(uploads).map((name, at) => [name, inOrder[at]]));
  const outline = JSON.stringify(value, (_key, part) => (part === uploads ? standIns : part), indent);
  yield* filledIn(outline, placeholders);
}

/** Reads an export to its end, and decodes each long string of Base64 as soon as it is complete. */
export async function receiveExport(chunks: AsyncIterable<Buffer>): Promise<ExportFile> {
  const placeholders = new Map<string, Buffer>();
  let outline = Buffer.alloc(0);
  let length = 0;
  let afterQuote = 0;
  for await (const chunk of chunks) {
    if (length + chunk.length > outline.length) {
      const larger = Buffer.alloc(2 * (length + chunk.length));
      outline.copy(larger, 0, 0, length);
      outline = larger;
    }
    let copied = 0;
    for (let quote = chunk.indexOf(QUOTE); quote >= 0; quote = chunk.indexOf(QUOTE, quote + 1)) {
      length += chunk.copy(outline, length, copied, quote);
      copied = quote;
      const bytes = length - afterQuote >= LONG_STRING && fromBase64(outline.subarray(afterQuote, length));
      if (bytes) {
        const placeholder = randomUUID();
        placeholders.set(placeholder, bytes);
        length = afterQuote + outline.write(placeholder, afterQuote);
      }
      afterQuote = length + 1;
    }
    length += chunk.copy(outline, length, copied);
  }
  return { outline: Buffer.from(outline.subarray(0, length)), placeholders };
}

/** The JSON of an export. Only the values of its `uploads` can still be placeholders. */
export function parseExport({ outline, placeholders }: ExportFile): unknown {
  const { text } = decode(outline);
  const uploads = uploadsIn(text);
  const others = new Map([...placeholders].filter(([placeholder]) => !uploads.includes(placeholder)));
  try {
    return JSON.parse([...filledIn(text, others)].join(''));
  } catch (error) {
    throw new ThemeScssError('NOT_AN_EXPORT', { cause: messageOf(error) });
  }
}

/** A text that is not JSON has none. It is then parsed as it was sent, so that the error names the true position. */
function uploadsIn(text: string): unknown[] {
  try {
    return Object.values(JSON.parse(text).uploads);
  } catch {
    return [];
  }
}

/** `outline` in pieces, with Base64 for each of `placeholders`. */
function* filledIn(outline: string, placeholders: Placeholders): Generator<string> {
  for (const part of outline.split(PLACEHOLDER)) {
    const bytes = placeholders.get(part);
    if (!bytes) yield part;
    else for (let at = 0; at < bytes.length; at += PIECE_BYTES) yield bytes.toString('base64', at, at + PIECE_BYTES);
  }
}

/** The bytes that `text` stands for. Undefined unless encoding them gives exactly that text again. */
function fromBase64(text: Buffer): Buffer | undefined {
  if (text.length % 4 !== 0) return undefined;
  const padding = text.toString('latin1', text.length - 2).replace(/[^=]/g, '').length;
  const bytes = Buffer.alloc((text.length / 4) * 3 - padding);
  for (let from = 0, to = 0; from < text.length; from += PIECE_CHARACTERS, to += PIECE_BYTES) {
    const piece = text.toString('latin1', from, from + PIECE_CHARACTERS);
    bytes.write(piece, to, 'base64');
    if (bytes.toString('base64', to, to + PIECE_BYTES) !== piece) return undefined;
  }
  return bytes;
}
