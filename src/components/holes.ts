import { Parser } from 'htmlparser2';

/**
 * Where a template's value stands: between tags, in a `quoted` attribute, as the whole of an `unquoted` one, or
 * anywhere else in a `tag`.
 */
export type Hole = 'text' | 'quoted' | 'unquoted' | 'tag';

const known = new WeakMap<readonly string[], Hole[]>();

/** The holes between the fixed `parts` of a template. Each template is parsed once. */
export function holesOf(parts: readonly string[]): Hole[] {
  const holes = known.get(parts) ?? parse(parts);
  known.set(parts, holes);
  return holes;
}

function parse(parts: readonly string[]): Hole[] {
  // A template may be no more than an attribute, for another one to put into a tag.
  const holes = parts.slice(0, -1).map((before): Hole => (before.endsWith('=') ? 'tag' : 'text'));
  const mark = (text: string, hole: Hole): void => {
    for (const [, index] of text.matchAll(/icehole(\d+)x/g)) holes[Number(index)] = hole;
  };
  const parser = new Parser({
    onopentagname: (name) => mark(name, 'tag'),
    onattribute(name, value, quote) {
      mark(name, 'tag');
      mark(value, quote ? 'quoted' : /^icehole\d+x$/.test(value) ? 'unquoted' : 'tag');
    },
  });
  parser.end(`${parts.reduce((text, part, index) => `${text}icehole${index - 1}x${part}`)}>`);
  return holes;
}
