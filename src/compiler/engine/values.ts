// An engine takes only the values of its own copy of the Sass library. A custom function may have made them with another.
import { inspect } from 'node:util';
import type * as Sass from 'sass-embedded';

/** What a custom function has returned, as a value of the library `sass`. */
export function toSass(sass: typeof Sass, value: unknown): Sass.Value {
  if (value === null || value === undefined) return sass.sassNull;
  if (typeof value === 'boolean') return value ? sass.sassTrue : sass.sassFalse;
  if (typeof value === 'number') return new sass.SassNumber(value);
  if (typeof value === 'string') return new sass.SassString(value);
  if (Array.isArray(value)) return new sass.SassList(value.map((item) => toSass(sass, item)));
  if (Object.getPrototypeOf(value) === Object.prototype) return mapOf(sass, Object.entries(value));
  // A list, map or calculation is always copied, because its items may come from another copy of the library.
  const containers: unknown[] = [sass.SassList, sass.SassMap, sass.SassCalculation];
  if (value instanceof sass.Value && !containers.includes(value.constructor)) return value;
  const copy = typeof value === 'object' && 'assertNumber' in value && copyOf(sass, value as Sass.Value);
  if (copy) return copy;
  throw new Error(`A custom function returned ${inspect(value, { depth: 0 })}. Return a Sass value or plain data.`);
}

/** `value` made anew with `sass`. We recognize its class by its members, which all versions of the library share. */
function copyOf(sass: typeof Sass, value: Sass.Value): Sass.Value | undefined {
  const has = (member: string): boolean => member in value;
  if (value.realNull === null) return sass.sassNull;
  if (has('hasQuotes')) {
    const { text, hasQuotes } = value.assertString();
    return new sass.SassString(text, { quotes: hasQuotes });
  }
  if (has('numeratorUnits')) {
    const number = value.assertNumber();
    const units = { numeratorUnits: [...number.numeratorUnits], denominatorUnits: [...number.denominatorUnits] };
    return new sass.SassNumber(number.value, units);
  }
  if (has('channels')) return colorOf(sass, value.assertColor());
  if (has('arguments')) return calculationOf(sass, value.assertCalculation());
  if (has('contents')) return mapOf(sass, [...value.assertMap().contents]);
  if (has('value')) return toSass(sass, value.isTruthy);
  const { signature, callback } = value as { signature?: string; callback?: (args: Sass.Value[]) => Sass.Value };
  if (signature && callback) return new sass.SassFunction(signature, (args) => toSass(sass, callback(args)));
  // Any value other than a list, such as a mixin, appears as a list of itself. It cannot be copied.
  if (value.asList.first() === value) return undefined;
  const items = [...value.asList].map((item) => toSass(sass, item));
  return new sass.SassList(items, { separator: value.separator, brackets: value.hasBrackets });
}

function mapOf(sass: typeof Sass, entries: readonly (readonly [unknown, unknown])[]): Sass.SassMap {
  const empty = new sass.SassMap().contents;
  return new sass.SassMap(entries.reduce((map, [key, item]) => map.set(toSass(sass, key), toSass(sass, item)), empty));
}

/** The names of the channels, by the end of a colour space's name. */
const CHANNELS: readonly (readonly [RegExp, readonly string[]])[] = [
  [/hsl$/, ['hue', 'saturation', 'lightness']],
  [/hwb$/, ['hue', 'whiteness', 'blackness']],
  [/lab$/, ['lightness', 'a', 'b']],
  [/lch$/, ['lightness', 'chroma', 'hue']],
  [/xyz(-d\d+)?$/, ['x', 'y', 'z']],
];

function colorOf(sass: typeof Sass, color: Sass.SassColor): Sass.SassColor {
  const names = CHANNELS.find(([space]) => space.test(color.space))?.[1] ?? ['red', 'green', 'blue'];
  const channels = Object.fromEntries(names.map((name, at) => [name, color.channelsOrNull.get(at)]));
  const alpha = color.isChannelMissing('alpha') ? null : color.alpha;
  return Reflect.construct(sass.SassColor, [{ ...channels, alpha, space: color.space }]);
}

function calculationOf(sass: typeof Sass, calculation: Sass.SassCalculation): Sass.SassCalculation {
  const convert = (part: Sass.CalculationValue): Sass.CalculationValue => {
    if ('operator' in part)
      return new sass.CalculationOperation(part.operator, convert(part.left), convert(part.right));
    return 'assertNumber' in part
      ? (toSass(sass, part) as Sass.CalculationValue)
      : new sass.CalculationInterpolation(part.value);
  };
  const { name } = calculation;
  const parts = [...calculation.arguments].map(convert) as [Sass.CalculationValue, Sass.CalculationValue?];
  if (name === 'min' || name === 'max') return sass.SassCalculation[name](parts as Sass.CalculationValue[]);
  return name === 'clamp' ? sass.SassCalculation.clamp(...parts) : sass.SassCalculation.calc(parts[0]);
}
