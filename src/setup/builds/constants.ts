// Works out the paths that a build file spells with constants, templates and `path.join`. Nothing is run.
import path from 'node:path';
import type { AnyNode } from 'acorn';

/** A name that some build file or config gives a value: `paths.styles.input` is the names `paths`, `styles`, `input`. */
export interface Definition {
  readonly names: readonly string[];
  readonly file: string;
  /** An expression, or the values that a config file lists. */
  readonly value: AnyNode | readonly string[];
}

/** The prefix that marks a path as relative to the theme's folder, as one made with `__dirname` is. */
export const FROM_THEME = '\0';
const MAX_DEPTH = 8;
const MAX_VALUES = 20;
const MAX_LENGTH = 500;
/**
 * The limit on evaluated expressions for one theme. Without it, constants that each use the previous one twice would
 * take exponential time.
 */
const MAX_STEPS = 300_000;
/** Grunt's way to name a value of its config inside a string. */
const PLACEHOLDER = /<%=\s*([\w.]+)\s*%>/;

/** The dotted name that `node` is, such as `paths.styles.input`. Empty if it is any other expression. */
export function namesOf(node: AnyNode): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'Literal') return [String(node.value)];
  if (node.type !== 'MemberExpression' || (node.computed && node.property.type !== 'Literal')) return [];
  return [...namesOf(node.object), ...namesOf(node.property)];
}

/**
 * The constants of all of a theme's build files. Imports are not followed: a name is looked up by its end, so
 * `config.paths.dist` finds `paths.dist` in whichever file. Of equally good matches, the asking file's own wins.
 */
export class Constants {
  readonly #byLastName = new Map<string, Definition[]>();
  #steps = 0;

  add(definition: Definition): void {
    const last = definition.names.at(-1) ?? '';
    this.#byLastName.get(last)?.push(definition) ?? this.#byLastName.set(last, [definition]);
  }

  /** The strings that `node` in `file` may stand for. Empty if it is no string, or cannot be known. */
  valuesOf(node: AnyNode, file: string, depth = 0): string[] {
    if (depth > MAX_DEPTH || this.#steps++ > MAX_STEPS) return [];
    const of = (inner: AnyNode): string[] => this.valuesOf(inner, file, depth);
    switch (node.type) {
      case 'Literal':
        return typeof node.value === 'string' ? this.#filled(node.value, file, depth) : [];
      case 'TemplateLiteral':
        return combined(
          node.quasis.flatMap(({ value }, at) => {
            const expression = node.expressions[at];
            return [[value.cooked ?? ''], ...(expression ? [of(expression)] : [])];
          }),
        );
      case 'BinaryExpression':
        return node.operator === '+' ? combined([of(node.left), of(node.right)]) : [];
      case 'ArrayExpression':
        return node.elements.flatMap((element) => (element ? of(element) : []));
      case 'ConditionalExpression':
        // The second branch is usually the one for development, which has no hash in its names.
        return [...of(node.alternate), ...of(node.consequent)];
      case 'LogicalExpression':
        return [...of(node.right), ...of(node.left)];
      case 'CallExpression':
      case 'NewExpression':
        return this.#called(namesOf(node.callee).at(-1) ?? '', node.arguments.map(of), file);
      case 'Identifier':
      case 'MemberExpression':
        return this.#lookUp(namesOf(node), file, depth);
      default:
        return [];
    }
  }

  #called(name: string, args: readonly string[][], file: string): string[] {
    if (name === 'cwd') return ['.'];
    const [first = []] = args;
    if (name === 'URL') return first.map((one) => `${folderOf(file)}/${one}`);
    if (name === 'join' || name === 'resolve')
      return combined(args.flatMap((arg, at) => (at > 0 ? [['/'], arg] : [arg])));
    // A helper of the theme's own, such as `fromRoot('src')`, most likely gives back its one argument as a path.
    return args.length === 1 && /path|dir|root|abs|^fileURLToPath$/i.test(name) && !/^set/.test(name) ? first : [];
  }

  #lookUp(names: readonly string[], file: string, depth: number): string[] {
    if (/^(__)?dirname$/.test(names.at(-1) ?? '')) return [folderOf(file)];
    const scoreOf = (one: Definition): number => {
      const shared = names.toReversed().findIndex((name, at) => name !== one.names.at(-1 - at));
      const length = shared < 0 ? names.length : shared;
      // A bare variable must not match an object's property of the same name.
      if (names.length === 1 && one.names.length > 1 && one.file === file) return 0;
      return 4 * length + 2 * Number(length === one.names.length) + Number(one.file === file);
    };
    const ranked = (this.#byLastName.get(names.at(-1) ?? '') ?? []).toSorted((a, b) => scoreOf(b) - scoreOf(a));
    for (const one of ranked.filter((definition) => scoreOf(definition) > 0).slice(0, 3)) {
      const values = 'type' in one.value ? this.valuesOf(one.value, one.file, depth + 1) : [...one.value];
      if (values.length > 0) return values;
    }
    return [];
  }

  #filled(text: string, file: string, depth: number): string[] {
    const parts = text.split(PLACEHOLDER);
    return combined(parts.map((part, at) => (at % 2 === 0 ? [part] : this.#lookUp(part.split('.'), file, depth))));
  }
}

function folderOf(file: string): string {
  return FROM_THEME + path.posix.dirname(file);
}

/** Every way to join one value of each part. A part that is relative to the theme's folder discards those before it. */
function combined(parts: readonly (readonly string[])[]): string[] {
  return parts.reduce<string[]>(
    (starts, part) =>
      starts
        .flatMap((start) => part.map((value) => (value.startsWith(FROM_THEME) ? value : start + value)))
        .filter((value) => value.length <= MAX_LENGTH)
        .slice(0, MAX_VALUES),
    [''],
  );
}
