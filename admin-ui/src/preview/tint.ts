// Shows a colour before Sass has compiled it. The server's trace is the theme compiled with a unique marker colour, a
// "dye", for each colour token, so it tells which declarations take their colour from which token. We rewrite just
// those, in the sheet that is on the page.
import { convertRgbToHsl } from 'culori/fn';
import { partsOfId } from '../../../src/shared/token-id.ts';
import type { TokenTrace } from '../../../src/shared/types/tokens.ts';
import { sheetsShown } from './draft-css.ts';
import { finishTransitions, parseColour } from './elements.ts';
import { rulesOf } from './rules.ts';

/** A declaration that has a dye in it. */
export interface Spot {
  /** The URL of its stylesheet. */
  readonly url: string;
  /** The key of its rule in `rulesOf`. */
  readonly rule: string;
  readonly property: string;
  readonly dyes: readonly string[];
  /** The declaration's value, with each dye replaced by its `#rrggbb` in `colours`. */
  valueWith(colours: ReadonlyMap<string, string>): string;
}

type Recipe = Pick<Spot, 'dyes' | 'valueWith'>;

const COLOUR = /(#|%23)([\da-f]{6})(?![\da-f])|(?<![\w.])(\d{1,3}), ?(\d{1,3}), ?(\d{1,3})(?![\w.%])/gi;

const CHANNEL = /^-(-.+)-([hsl])$/;

/** All declarations of the trace that have a dye. */
export function spotsIn({ sheets, colors }: TokenTrace): Spot[] {
  const dyesIn = (text: string): string[] => Array.from(text.matchAll(COLOUR), hexOf).filter((hex) => hex in colors);
  const named = Object.entries(colors).map(([dye, [id = '']]): [string, string] => [
    partsOfId(id).name.replace(/^\W+/, ''),
    dye,
  ]);
  const recipeOf = (property: string, value: string): Recipe | undefined => {
    const dyes = dyesIn(value);
    if (dyes.length > 0) return { dyes, valueWith: (colours) => recoloured(value, colours) };
    return CHANNEL.test(property) ? channelSpot(property, value, named) : undefined;
  };
  return sheets.flatMap(({ url, css }) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    return [...rulesOf(sheet)].flatMap(([rule, style]) => {
      const { cssText } = style;
      return (/-[hsl]:/.test(cssText) || dyesIn(cssText).length > 0 ? [...style] : []).flatMap((property) => {
        const recipe = recipeOf(property, style.getPropertyValue(property));
        return recipe ? { url, rule, property, ...recipe } : [];
      });
    });
  });
}

/** Replaces each dye with its `#rrggbb` in `colours`. Returns the function that undoes this. */
export function tint(page: Document, spots: readonly Spot[], colours: ReadonlyMap<string, string>): () => void {
  const due = spots.filter(({ dyes }) => dyes.some((dye) => colours.has(dye)));
  const undo: (() => void)[] = [];
  for (const url of new Set(due.map((spot) => spot.url))) {
    for (const rules of sheetsShown(page, url).map(rulesOf)) {
      for (const { rule, property, valueWith } of due.filter((spot) => spot.url === url)) {
        const style = rules.get(rule);
        const old = style?.getPropertyValue(property);
        if (!style || !old) continue;
        const priority = style.getPropertyPriority(property);
        style.setProperty(property, valueWith(colours), priority);
        // A newer draft may have deleted the rule by then, and Firefox throws at a change to such a one.
        undo.push(() => style.parentRule?.parentStyleSheet && style.setProperty(property, old, priority));
      }
    }
  }
  finishTransitions(page);
  return () => {
    for (const step of undo) step();
  };
}

/** Reads the page's rules ahead, which would otherwise delay the first move of a picker. */
export function prepareTint(page: Document, spots: readonly Spot[]): void {
  for (const url of new Set(spots.map((spot) => spot.url))) sheetsShown(page, url).forEach(rulesOf);
}

/**
 * Some themes, such as Bulma, split `$primary` into `--bulma-primary-h`, `-s` and `-l`, and rounding washes the dye out.
 * Such a property is known by the token's name.
 */
function channelSpot(
  property: string,
  value: string,
  dyes: readonly [name: string, dye: string][],
): Recipe | undefined {
  const [, stem, letter] = CHANNEL.exec(property) ?? [];
  const channel = letter as 'h' | 's' | 'l';
  const amount = Number.parseFloat(value);
  const amountIn = (hex: string): number =>
    (convertRgbToHsl(parseColour(hex) ?? { r: 0, g: 0, b: 0 })[channel] ?? 0) * (channel === 'h' ? 1 : 100);
  const [, dye] = dyes.find(([name, one]) => stem?.endsWith(`-${name}`) && Math.abs(amountIn(one) - amount) < 3) ?? [];
  if (!dye) return undefined;
  return { dyes: [dye], valueWith: (colours) => value.replace(/[\d.]+/, `${amountIn(colours.get(dye) ?? dye)}`) };
}

function recoloured(value: string, colours: ReadonlyMap<string, string>): string {
  return value.replace(COLOUR, (...match: string[]) => {
    const [whole = '', mark] = match;
    const digits = colours.get(hexOf(match))?.slice(1);
    if (!digits) return whole;
    return mark ? mark + digits : [0, 2, 4].map((at) => Number.parseInt(digits.slice(at, at + 2), 16)).join(', ');
  });
}

function hexOf([, , digits, ...rest]: readonly string[]): string {
  const channels = rest.slice(0, 3).map((channel) => Number(channel).toString(16).padStart(2, '0'));
  return `#${digits?.toLowerCase() ?? channels.join('')}`;
}
