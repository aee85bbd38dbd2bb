// Reads the CSS of a probing compile. It runs in a worker thread, since parsing a large sheet takes a while.
import postcss, { type Declaration, type Node, type Root } from 'postcss';
import { isRootSelector } from '../../compiler/syntax/index.ts';
import { formatColor, hexOf, parseColor } from '../../shared/color.ts';
import { groupBy } from '../../shared/grouping.ts';
import { Dyes } from './dyes.ts';
import { PROBE_PROPERTY } from './probe-transform.ts';

/** What the CSS says about one custom property that the probe has numbered. */
interface ProbedProperty {
  /** Its name in the CSS, which the source may have built by interpolation. */
  readonly name: string;
  /** With each `var()` replaced by what it stands for there. */
  readonly resolved: string;
  /** Empty if it always applies. */
  readonly scope: string;
  /** How many declarations take their value from it. */
  readonly weight: number;
}

const COLOR = /#[\da-f]{6}(?![\da-f])|(?<![\w.])(\d{1,3}), (\d{1,3}), (\d{1,3})(?![\w.%])/gi;
const VAR = /var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\((?:[^()]|\([^()]*\))*\))*))?\)/g;
const MAX_DEPTH = 20;

/** The custom properties that ended up on the page's root, by their numbers, and every colour that the CSS has. */
export function readProperties(css: string): { properties: Map<number, ProbedProperty>; colors: string[] } {
  const root = postcss.parse(css, { map: false });
  const byScope = new Map<string, string>();
  root.walkDecls(
    /^--/,
    (declaration) => void byScope.set(`${scopeOf(declaration)} ${declaration.prop}`, declaration.value.trim()),
  );
  const resolve = (value: string, scope: string, depth: number): string =>
    value.replace(VAR, (whole, name: string, fallback?: string) => {
      const inner = byScope.get(`${scope} ${name}`) ?? byScope.get(` ${name}`) ?? fallback?.trim();
      return inner === undefined || depth > MAX_DEPTH || value.length > 10_000
        ? whole
        : resolve(inner, scope, depth + 1);
    });
  const weightOf = weigher(root);
  const properties = new Map<number, ProbedProperty>();
  for (const [number, declaration] of probedIn(root)) {
    const scope = scopeOf(declaration);
    // A mixin may set the property for several modes, such as light and dark. Prefer the value of the default mode.
    if (scope === undefined || properties.get(number)?.scope === '') continue;
    const value = resolve(declaration.value.trim(), scope, 0).replace(/\s+/g, ' ');
    const color = parseColor(value);
    properties.set(number, {
      name: declaration.prop,
      resolved: color ? formatColor(color) : value,
      scope,
      weight: weightOf(declaration.prop),
    });
  }
  return { properties, colors: colorsIn(css) };
}

/** What a compile with dyed colours has given. Tokens go by their numbers. */
interface Dyed {
  readonly css: string;
  /** For each dye, the token that has it. */
  readonly owners: Map<string, number>;
  /** For a token that takes its colour from another, that other one. */
  readonly parents: Map<number, number>;
  /** The dyes of other sheets on the same page. */
  readonly taken: readonly string[];
  /** The family to add to each font token. */
  readonly families: readonly (string | undefined)[];
}

/** Counts the declarations that each token's own dye reaches. Then it dyes the custom properties too, which Sass cannot. */
export function weighDyes(dyed: Dyed): Dyed & { weights: Map<number, number>; aliases: Map<number, string[]> } {
  const { css, owners, parents, taken, families } = dyed;
  const root = postcss.parse(css, { map: false });
  const weightOf = weigher(root);
  const weights = new Map<number, number>();
  root.walkDecls(({ prop, value }) => {
    for (const owner of colorsIn(value).flatMap((color) => owners.get(color) ?? [])) {
      weights.set(owner, (weights.get(owner) ?? 0) + 1 + (prop.startsWith('--') ? weightOf(prop) : 0));
    }
  });
  const aliases = aliasesIn(root, owners);
  const dyes = new Dyes([...colorsIn(css), ...taken], owners);
  for (const [number, declaration] of probedIn(root)) {
    const color = parseColor(declaration.value.trim());
    declaration.prev()?.remove();
    if (families[number]) declaration.value += `, ${families[number]}`;
    if (!color) continue;
    const parent = owners.get(hexOf(color.channels));
    if (parent !== undefined) parents.set(number, parent);
    declaration.value = formatColor({ ...color, channels: dyes.take(color.channels, number) });
  }
  return { ...dyed, css: root.toString(), weights, aliases };
}

/** The custom properties of the page's root that each token's colour ends up in, without a prefix that most of them have. */
function aliasesIn(root: Root, owners: Dyed['owners']): Map<number, string[]> {
  const found: [number, string][] = [];
  root.walkDecls(/^--/, (declaration) => {
    const owner = owners.get(declaration.value.trim().toLowerCase());
    if (owner !== undefined && scopeOf(declaration) === '') found.push([owner, declaration.prop]);
  });
  const prefix = /^--\w+-/.exec(found[0]?.[1] ?? '')?.[0] ?? '--';
  const isCommon = found.length > 5 && found.every(([, name]) => name.startsWith(prefix));
  const aliases = new Map<number, string[]>();
  for (const [owner, name] of found)
    aliases.set(owner, [...(aliases.get(owner) ?? []), isCommon ? name.slice(prefix.length) : name]);
  return aliases;
}

function colorsIn(text: string): string[] {
  return Array.from(text.matchAll(COLOR), ([whole, ...channels]) =>
    channels[0] ? hexOf(channels.map(Number)) : whole.toLowerCase(),
  );
}

function probedIn(root: Root): [number, Declaration][] {
  const found: [number, Declaration][] = [];
  root.walkDecls(new RegExp(`^${PROBE_PROPERTY}`), (marker) => {
    const next = marker.next();
    if (next?.type === 'decl') found.push([Number(marker.prop.slice(PROBE_PROPERTY.length)), next]);
  });
  return found;
}

/** The conditions under which a declaration applies to the whole page. Undefined if it is for a part of the page. */
function scopeOf({ parent }: Declaration): string | undefined {
  if (parent?.type !== 'rule' || !('selectors' in parent) || !isRootSelector(parent.selector)) return undefined;
  const parts = parent.selectors.some((one) => /^(:root|html|body)$/.test(one)) ? [] : [parent.selectors.join(', ')];
  for (let node: Node | undefined = parent.parent; node instanceof postcss.AtRule; node = node.parent) {
    if (node.name !== 'layer') parts.unshift(`@${node.name} ${node.params}`);
  }
  return parts.join(' ');
}

/** Makes the function that counts the declarations which use a custom property, directly or through other ones. */
function weigher(root: Root): (name: string) => number {
  const uses: { name: string; prop: string }[] = [];
  root.walkDecls(({ prop, value }) => {
    for (const [, name = ''] of value.matchAll(/var\(\s*(--[\w-]+)/g)) uses.push({ name, prop });
  });
  const usesOf = groupBy(uses, ({ name }) => name);
  return (name) => {
    // The set grows while we go through it, and holds each property once, also in a cycle.
    const reached = new Set([name]);
    let weight = 0;
    for (const one of reached) {
      for (const { prop } of usesOf.get(one) ?? []) {
        if (prop.startsWith('--')) reached.add(prop);
        else weight++;
      }
    }
    return weight;
  };
}
