/**
 * A TrueType font that browsers accept. Its one glyph is a square, for 58 characters from `first` on: A to z.
 * `preferred` is its typographic family and style. `isInstance` marks it as made from a variable font.
 */
export function fontFile({
  family = 'Acme Sans',
  weight = 400,
  italic = false,
  width = 5,
  first = 65,
  preferred = [],
  isInstance = false,
  axes = undefined,
} = {}) {
  const style = `${weight === 700 ? 'Bold' : ''}${italic ? 'Italic' : ''}` || 'Regular';
  const names = [family, style, `${family} ${style}`, `${family} ${style}`, '1.0', `Test-${style}`, ...preferred];
  const last = first + 57;
  const square = words(1, 100, 0, 700, 600, 3, 0, 0x0101, 0x0101, 100, 0, 600, 0, 0, 600, 0, -600, 0);
  const letters = Array.from({ length: 58 }, () => 1);
  const tables = {
    'OS/2': Buffer.concat([
      words(1, 800, weight, width, ...zeros(25)),
      Buffer.from('TEST'),
      words(italic ? 1 : 64, first, last, 800, -200, 0, 800, 200, ...zeros(4)),
    ]),
    ...(isInstance && { STAT: words(1, 1, 8, 0, 0, 0, 0, 0, 0, 2) }),
    cmap: words(0, 1, 3, 1, 0, 12, 4, 148, 0, 4, 4, 1, 0, last, -1, 0, first, -1, 0, 1, 4, 0, ...letters),
    ...(axes && { fvar: axesTable(Object.entries(axes)) }),
    glyf: square,
    head: words(1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000, ...zeros(8), 100, 0, 700, 600, italic ? 2 : 0, 8, 2, 0, 0),
    hhea: words(1, 0, 800, -200, 0, 800, 0, 100, 700, 1, ...zeros(7), 2),
    hmtx: words(800, 0, 800, 100),
    loca: words(0, 0, square.length / 2),
    maxp: words(1, 0, 2, 4, 1, 0, 0, 2, ...zeros(8)),
    name: nameTable(names),
    post: words(3, 0, ...zeros(14)),
  };
  const count = Object.keys(tables).length;
  let offset = 12 + 16 * count;
  const parts = Object.entries(tables).map(([tag, bytes]) => {
    const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
    const record = Buffer.concat([Buffer.from(tag), words(0, 0, 0, offset, 0, bytes.length)]);
    offset += padded.length;
    return { record, padded };
  });
  return Buffer.concat([
    words(1, 0, count, 128, 3, 16 * count - 128),
    ...parts.map((part) => part.record),
    ...parts.map((part) => part.padded),
  ]);
}

function axesTable(axes) {
  const records = axes.flatMap(([tag, [min, max]]) => [Buffer.from(tag), words(min, 0, min, 0, max, 0, 0, 2)]);
  return Buffer.concat([words(1, 0, 16, 2, axes.length, 20, 0, 4 + 4 * axes.length), ...records]);
}

function nameTable(names) {
  const texts = names.map((name) => Buffer.from(name, 'utf16le').swap16());
  const records = texts.flatMap((text, at) => [
    3,
    1,
    0x409,
    at < 6 ? at + 1 : at + 10,
    text.length,
    Buffer.concat(texts.slice(0, at)).length,
  ]);
  return Buffer.concat([words(0, texts.length, 6 + 12 * texts.length, ...records), ...texts]);
}

function zeros(count) {
  return Array.from({ length: count }, () => 0);
}

function words(...numbers) {
  return Buffer.from(Uint16Array.from(numbers).buffer).swap16();
}
