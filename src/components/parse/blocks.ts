import { Parser } from 'htmlparser2';
import { type Position, positionIn } from '../../shared/diagnostic.ts';
import { type CompileError, compileError } from '../../shared/error.ts';
import type { Code, Params } from '../../shared/messages.ts';

/** A file's text under its name, which can say where an error is. */
export class ComponentSource {
  readonly file: string;
  readonly text: string;

  constructor(file: string, text: string) {
    this.file = file;
    this.text = text;
  }

  position(line: number, column: number): Position {
    return positionIn(this.file, this.text, line, column);
  }

  failureAt(offset: number, code: Code, params?: Params): CompileError {
    const lines = this.text.slice(0, offset).split('\n');
    return compileError(code, params, this.position(lines.length, (lines.at(-1) as string).length + 1));
  }
}

/** The blocks of an `.ice.html` file. Each is padded with blanks, so that tools report the file's lines and columns. */
export interface Blocks {
  readonly server: string;
  readonly browser: string | undefined;
  readonly styles: readonly { readonly text: string; readonly global: boolean }[];
}

/** An attribute that is not listed is refused: a mistyped `server` would send the block to the browser. */
const ATTRIBUTES: Readonly<Record<string, readonly string[]>> = {
  script: ['server', 'type=module', 'lang=js'],
  style: ['global', 'scoped', 'lang=scss', 'lang=css'],
};

/** Takes a component apart. Throws at whatever is not a block, a comment or white space. */
export function blocksOf(source: ComponentSource): Blocks {
  const { text } = source;
  const scripts: { server?: string; browser?: string } = {};
  const styles: Blocks['styles'][number][] = [];
  let open: { at: number; start: number; flags: string[] } | undefined;

  const parser: Parser = new Parser({
    onopentag(tag, attributes) {
      const at = parser.startIndex;
      const allowed = Object.hasOwn(ATTRIBUTES, tag) && ATTRIBUTES[tag];
      if (!allowed) throw source.failureAt(at, 'COMPONENT_STRAY');
      const flags = Object.entries(attributes).map(([name, value]) => (value ? `${name}=${value}` : name));
      const flag = flags.find((one) => !allowed.includes(one));
      if (flag) throw source.failureAt(at, 'COMPONENT_ATTRIBUTE', { flag, tag, allowed: allowed.join(', ') });
      open = { at, start: parser.endIndex + 1, flags };
    },
    ontext(stray) {
      if (!open && stray.trim()) throw source.failureAt(parser.startIndex + stray.search(/\S/), 'COMPONENT_STRAY');
    },
    onclosetag(tag, implied) {
      const { at, start, flags } = open as NonNullable<typeof open>;
      if (implied) throw source.failureAt(at, 'COMPONENT_UNCLOSED', { tag });
      const padded = text.slice(0, start).replace(/[^\n]/g, ' ') + text.slice(start, parser.startIndex);
      const side = flags.includes('server') ? 'server' : 'browser';
      if (tag === 'style') styles.push({ text: padded, global: flags.includes('global') });
      else if (scripts[side] === undefined) scripts[side] = padded;
      else throw source.failureAt(at, 'COMPONENT_SECOND_SCRIPT');
      open = undefined;
    },
  });
  parser.end(text);
  if (scripts.server === undefined) throw source.failureAt(0, 'COMPONENT_NO_SERVER');
  return { server: scripts.server, browser: scripts.browser?.trim() ? scripts.browser : undefined, styles };
}
