import { Parser } from 'htmlparser2';

/**
 * Where a template's value stands: between tags, in a `quoted` attribute, as the whole of an `unquoted` one, or
 * anywhere else in a `tag`.
 */
export type Hole = 'text' | 'quoted' | 'unquoted' | 'tag';

const known = { text: new WeakMap<readonly string[], Hole[]>(), tag: new WeakMap<readonly string[], Hole[]>() };

/** The holes between the fixed `parts` of a template that stands between tags, or in one. Each is parsed once. */
export function holesOf(parts: readonly string[], place: 'text' | 'tag'): Hole[] {
  const holes = known[place].get(parts) ?? parse(parts, place === 'tag' ? '<a ' : '');
  known[place].set(parts, holes);
  return holes;
}

function parse(parts: readonly string[], lead: string): Hole[] {
  const holes = parts.slice(1).map((): Hole => 'text');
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
  parser.end(`${lead}${parts.reduce((text, part, index) => `${text}icehole${index - 1}x${part}`)}>`);
  return holes;
}
